// What the editor at the other end can do, and what it gets wrong.
import type { InitializeParams } from "vscode-languageserver";

export interface Editor {
  /** ALE applies the edits, through its own client or Neovim's. */
  isAle: boolean;
  /** Whether columns count UTF-8 bytes rather than UTF-16 units. */
  countsBytes: boolean;
  offersUtf8: boolean;
  /** Whether a lone CR among line feeds ends a line, as the protocol says. */
  breaksAtCr: boolean;
  /** An editor that takes no action with an edit in it gets a command that sends the edit. */
  actions: "edits" | "commands" | "none";
  diagnostics: "push" | "pull" | "none";
  /** Whether it is offered the problems of the files that are not open. */
  pullsWorkspace: boolean;
  readsMarkdown: boolean;
  watchesFiles: boolean;
  /** Whether keg's own scripts may run in it, and so can take each file's status. */
  showsStatus: boolean;
}

/** The URIs of the workspace's folders at the start. */
export function foldersOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  return workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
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
  const pullsWorkspace = Boolean(pulls) && !isAle && foldersOf(params).length > 0;
  // A pull has one answer, so only pushed problems can show as they come. And once Neovim can pull
  // the workspace, a refresh no longer makes it pull the open files.
  const pullsOpenFiles = pulls && params.clientInfo?.name !== "Neovim";
  // ALE takes edits without saying so.
  const takesEdits = isAle || textDocument?.codeAction?.codeActionLiteralSupport;
  return {
    isAle,
    countsBytes: isAle || offersUtf8,
    offersUtf8,
    breaksAtCr: !isAle && !/vim|helix/i.test(params.clientInfo?.name ?? ""),
    actions: takesEdits ? "edits" : workspace?.applyEdit ? "commands" : "none",
    diagnostics: hasKegLinter ? "none" : pullsOpenFiles ? "pull" : "push",
    pullsWorkspace,
    readsMarkdown: !isAle && (textDocument?.hover?.contentFormat?.includes("markdown") ?? false),
    showsStatus: !isAle && params.clientInfo?.name === "Neovim",
    watchesFiles: workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false,
  };
}
