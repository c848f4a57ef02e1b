// What the editor at the other end can do, and what it gets wrong.
import type { InitializeParams } from "vscode-languageserver";

export interface Editor {
  /** ALE applies the edits, through its own client or Neovim's. */
  isAle: boolean;
  /** Whether columns count UTF-8 bytes rather than UTF-16 units. */
  countsBytes: boolean;
  offersUtf8: boolean;
  diagnostics: "push" | "pull" | "none";
  readsMarkdown: boolean;
  watchesFiles: boolean;
}

export function editorOf(params: InitializeParams): Editor {
  const { general, textDocument, workspace } = params.capabilities;
  // Private: keg's own ALE linter sets this, and shows the problems itself.
  const hasKegLinter = (params.initializationOptions as { ale?: unknown } | null)?.ale === true;
  const isAlesClient =
    !params.clientInfo && !general?.positionEncodings && workspace?.applyEdit === false;
  const isAle = hasKegLinter || isAlesClient;
  const offersUtf8 = general?.positionEncodings?.includes("utf-8") ?? false;
  // An editor that cannot be told to pull again would miss a change to a config.
  const pulls = textDocument?.diagnostic && workspace?.diagnostics?.refreshSupport;
  return {
    isAle,
    countsBytes: isAle || offersUtf8,
    offersUtf8,
    diagnostics: hasKegLinter ? "none" : pulls ? "pull" : "push",
    readsMarkdown: !isAle && (textDocument?.hover?.contentFormat?.includes("markdown") ?? false),
    watchesFiles: workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false,
  };
}
