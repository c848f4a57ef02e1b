// Ties the protocol's messages to keg's answers.
import { basename } from "node:path";
import {
  type CancellationToken,
  CodeActionKind,
  type Connection,
  type Diagnostic,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  LSPErrorCodes,
  MessageType,
  type Range,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver";
import { Failure, toErrorBody } from "../../failure";
import { programPath } from "../../programs";
import { BOM } from "../../text/fixes";
import { TOOLS, isSetupFile } from "../../tools";
import { Activity } from "./activity";
import { FIX_ALL, codeActions } from "./code-actions";
import { APPLY, asCommand, runCommand } from "./commands";
import { CHANGED, COVERS_REQUEST, covers } from "./coverage";
import { diagnose } from "./diagnostics";
import type { Document } from "./document";
import { Documents } from "./documents";
import { type Editor, editorOf, foldersOf } from "./editor";
import { hoverAt } from "./hover";
import { FIX_REQUEST, Saves } from "./saves";
import { SyntaxErrors } from "./syntax";
import { Tools, optionsIn } from "./tools";
import { type Reports, Workspace } from "./workspace";

/** A checkout changes many files, one after another. */
const PAUSE_AFTER_CHANGE = 100;
/** The editor watches these too, as the daemon does so only while it has a setup loaded. */
const CONFIG_FILES = `**/{${TOOLS.flatMap(({ setupFiles }) => setupFiles).join()},package.json}`;

function capabilitiesFor(editor: Editor): ServerCapabilities {
  const workspaceDiagnostics = editor.pullsWorkspace;
  return {
    positionEncoding: editor.offersUtf8 ? "utf-8" : undefined,
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full, save: true },
    diagnosticProvider:
      editor.diagnostics === "pull" || workspaceDiagnostics
        ? { identifier: "keg", interFileDependencies: true, workspaceDiagnostics }
        : undefined,
    workspace: workspaceDiagnostics
      ? { workspaceFolders: { supported: true, changeNotifications: true } }
      : undefined,
    codeActionProvider:
      editor.actions === "edits"
        ? { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL] }
        : editor.actions === "commands",
    executeCommandProvider: editor.actions === "commands" ? { commands: [APPLY] } : undefined,
    hoverProvider: true,
    documentFormattingProvider: true,
    documentRangeFormattingProvider: true,
    // By this, lua/keg/client.lua knows whether an update has removed this build.
    experimental: { kegProgram: programPath("daemon") },
  };
}

function signalOf(token: CancellationToken, document?: Document): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return AbortSignal.any([controller.signal, ...(document ? [document.outdated.signal] : [])]);
}

const cancelled = (): Error => new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");

function fail(error: unknown): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, toErrorBody(error).message);
}

export function serve(connection: Connection, params: InitializeParams): ServerCapabilities {
  const editor = editorOf(params);
  const documents = new Documents(editor);
  const tools = new Tools();
  const saves = new Saves(tools);
  const syntax = new SyntaxErrors(tools, refreshAll);
  const linting = { tools, syntax, activity: new Activity(connection, editor) };
  /** This has the last reason why each file was not formatted. Some editors format at each save. */
  const reasons = new Map<string, string | undefined>();
  const workspace = editor.pullsWorkspace
    ? new Workspace(connection, documents, tools, editor, foldersOf(params))
    : undefined;
  const initialOptions = optionsIn(params.initializationOptions);
  const publishing = new Map<string, AbortController>();
  let refreshTimer: NodeJS.Timeout | undefined;
  let asksAboutCoverage = false;

  /** Replaces a lint of this file that is under way. A closed file has its diagnostics cleared. */
  async function publish(uri: string): Promise<void> {
    if (editor.diagnostics !== "push") return;
    const controller = new AbortController();
    publishing.get(uri)?.abort();
    publishing.set(uri, controller);
    const document = documents.get(uri);
    const onPartial = (diagnostics: Diagnostic[]): void => {
      if (!controller.signal.aborted) void connection.sendDiagnostics({ uri, diagnostics });
    };
    const diagnostics = document
      ? await diagnose(linting, document, controller.signal, onPartial)
      : [];
    if (controller.signal.aborted) return;
    publishing.delete(uri);
    await connection.sendDiagnostics({ uri, diagnostics });
  }

  function setOpen(uri: string, isOpen: boolean): void {
    const file = documents.get(uri)?.file;
    if (file) tools.setOpen(file, isOpen);
  }

  function show(type: MessageType, text: string): void {
    const message = { type, message: `keg: ${text}` };
    connection.sendNotification(ShowMessageNotification.type, message).catch(() => {});
  }

  function refreshAll(): void {
    tools.hasFailed = false;
    if (asksAboutCoverage) connection.sendNotification(CHANGED).catch(() => {});
    // ALE answers no request, so none is awaited.
    if (editor.diagnostics === "pull") connection.languages.diagnostics.refresh().catch(() => {});
    for (const uri of documents.uris) void publish(uri);
  }

  function refreshSoon(): void {
    clearTimeout(refreshTimer);
    refreshTimer = setTimeout(refreshAll, PAUSE_AFTER_CHANGE);
  }

  /** An answer about a text that has changed since is never sent: its edits would land wrongly. */
  async function answer<T>(
    uri: string,
    token: CancellationToken,
    work: (document: Document, signal: AbortSignal) => Promise<T>,
  ): Promise<T | null> {
    const document = documents.get(uri);
    if (!document) return null;
    const [outcome] = await Promise.allSettled([work(document, signalOf(token, document))]);
    if (token.isCancellationRequested) throw cancelled();
    if (document.outdated.signal.aborted) {
      throw new ResponseError(LSPErrorCodes.ContentModified, "The text has changed.");
    }
    return outcome.status === "fulfilled" ? outcome.value : fail(outcome.reason);
  }

  async function format(
    document: Document,
    signal: AbortSignal,
    lines?: Range,
  ): Promise<TextEdit[]> {
    // A formatter counts the BOM.
    const bom = Number(document.text.startsWith(BOM));
    const { coordinates } = document;
    const range: [number, number] | undefined = lines && [
      coordinates.offset(lines.start) + bom,
      coordinates.offset(lines.end) + bom,
    ];
    const { text, notes, miss } = await tools
      .ask("format", document, signal, { range })
      .catch((error: unknown) => {
        syntax.noteFailure(document, error);
        throw error;
      });
    if (miss) throw new Failure("request", miss);
    for (const note of notes) connection.console.info(`${document.file}: ${note}`);
    const [reason] = notes;
    const isNew = editor.showsStatus || reasons.get(document.uri) !== reason;
    if (reason && isNew) show(MessageType.Warning, `Not formatted: ${reason}`);
    reasons.set(document.uri, reason);
    return document.editsTo(text);
  }

  tools.options = initialOptions;
  saves.configure(params.initializationOptions);
  if (editor.diagnostics !== "none") {
    tools.onChanged = (notice) => {
      if (notice) show(MessageType.Info, notice);
      refreshSoon();
    };
  }

  connection.onInitialized(() => {
    if (workspace && params.capabilities.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders((event) => workspace.changeFolders(event));
    }
    if (!editor.watchesFiles || editor.diagnostics === "none") return;
    const watchers = [{ globPattern: CONFIG_FILES }];
    connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers })
      .catch(() => {});
  });
  connection.onDidChangeWatchedFiles(refreshSoon);
  connection.onDidChangeConfiguration(({ settings }) => {
    const own = (settings as { keg?: unknown } | null)?.keg;
    if (own === undefined) return;
    tools.options = { ...initialOptions, ...optionsIn(own) };
    saves.configure(own);
    workspace?.checkAgain();
    refreshSoon();
  });
  connection.onShutdown(() => {
    workspace?.stop();
    clearTimeout(refreshTimer);
    for (const uri of documents.uris) documents.close(uri);
  });

  connection.onDidOpenTextDocument(({ textDocument: { uri, text, languageId } }) => {
    documents.set(uri, text, languageId);
    setOpen(uri, true);
    void publish(uri);
    saves.prepare(documents.get(uri));
  });
  connection.onDidChangeTextDocument(({ textDocument: { uri }, contentChanges }) => {
    for (const change of contentChanges) documents.change(uri, change);
    void publish(uri);
    saves.prepare(documents.get(uri));
  });
  connection.onDidSaveTextDocument(({ textDocument: { uri } }) => {
    const document = documents.get(uri);
    document?.noteSaved();
    void publish(uri);
    if (document && editor.diagnostics !== "none") void syntax.checkSaved(document);
    // This may be a first config, or what mends a broken one: the daemon watches for neither.
    if (tools.hasFailed || isSetupFile(basename(uri))) refreshSoon();
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    setOpen(uri, false);
    documents.close(uri);
    reasons.delete(uri);
    workspace?.noteClosed(uri);
    void publish(uri);
  });

  if (editor.diagnostics === "pull") {
    connection.languages.diagnostics.on(async ({ textDocument: { uri } }, token) => {
      for (let document; (document = documents.get(uri));) {
        const items = await diagnose(linting, document, signalOf(token, document));
        if (token.isCancellationRequested) throw cancelled();
        if (!document.outdated.signal.aborted) return { kind: "full", items };
      }
      return { kind: "full", items: [] };
    });
  } else if (workspace) {
    // The open files' problems are pushed, and must not show twice.
    connection.languages.diagnostics.on(() => ({ kind: "full", items: [] }));
  }
  if (workspace) {
    connection.languages.diagnostics.onWorkspace(async (request, token, _workDone, partial) => {
      const onPart = partial && ((items: Reports): void => partial.report({ items }));
      try {
        return {
          items: await workspace.report(request.previousResultIds, signalOf(token), onPart),
        };
      } catch (error) {
        if (token.isCancellationRequested) throw cancelled();
        fail(error);
      }
    });
  }
  // Editors ask for these two unprompted, and a broken setup is already shown as a problem.
  connection.onCodeAction((request, token) =>
    answer(request.textDocument.uri, token, async (document, signal) => {
      if (editor.actions === "none") return [];
      const actions = await codeActions(tools, document, request, signal).catch(() => []);
      return editor.actions === "edits"
        ? actions
        : actions.map((each) => asCommand(document, each));
    }),
  );
  connection.onExecuteCommand((request) => runCommand(connection, documents, request));
  connection.onRequest(FIX_REQUEST, (file, token) => saves.fix(file, signalOf(token)).catch(fail));
  connection.onRequest(COVERS_REQUEST, (file, token) => {
    asksAboutCoverage = true;
    return covers(tools, file, signalOf(token));
  });
  connection.onHover(({ textDocument, position }, token) =>
    answer(textDocument.uri, token, (document, signal) =>
      tools.ask("lint", document, signal).then(
        (result) => hoverAt(document, result, position),
        () => null,
      ),
    ),
  );
  connection.onDocumentFormatting(({ textDocument }, token) =>
    answer(textDocument.uri, token, format),
  );
  connection.onDocumentRangeFormatting(({ textDocument, range }, token) =>
    answer(textDocument.uri, token, (document, signal) => format(document, signal, range)),
  );
  return capabilitiesFor(editor);
}
