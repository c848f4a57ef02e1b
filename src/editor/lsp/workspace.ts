// The problems of the files that are not open. Nothing is linted until the editor has asked once.
import { pathToFileURL } from "node:url";
import {
  type Connection,
  type Diagnostic,
  MessageType,
  type PreviousResultId,
  ShowMessageNotification,
  type WorkspaceDocumentDiagnosticReport,
  type WorkspaceFoldersChangeEvent,
} from "vscode-languageserver";
import { againIfStopped, ask, caller } from "../../client/daemon";
import { follow } from "../../client/follow";
import { digest } from "../../digest";
import { toErrorBody } from "../../failure";
import type { FileProblems, Progress } from "../../protocol/private";
import type { Results } from "../../protocol/requests";
import { Coordinates } from "../../text/coordinates";
import { withoutBom } from "../../text/fixes";
import { toDiagnostic } from "./diagnostics";
import { type Documents, fileOf } from "./documents";
import type { Editor } from "./editor";
import type { Tools } from "./tools";

export type Reports = WorkspaceDocumentDiagnosticReport[];

export class Workspace {
  /** The files that the editor may be showing problems for, and the ids of those. */
  readonly #reported = new Map<string, string>();
  /** An editor may drop a file's problems as it closes it, so ids from before must not match. */
  readonly #closings = new Map<string, number>();
  readonly #stopping = new AbortController();
  #following?: AbortController;
  #failures: string[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly documents: Documents,
    private readonly tools: Tools,
    private readonly editor: Editor,
    private folders: string[],
  ) {}

  /** With `onPart`, all reports go there, as the protocol demands. */
  async report(
    previous: PreviousResultId[],
    signal: AbortSignal,
    onPart?: (reports: Reports) => void,
  ): Promise<Reports> {
    const known = new Map(previous.map((each) => [fileOf(each.uri), each]));
    const uriOf = (file: string): string => known.get(file)?.uri ?? pathToFileURL(file).href;
    const told = new Map<string, string>();

    const reportsOn = (found: FileProblems[]): Reports =>
      this.#diagnose(found).flatMap(({ file, items, resultId }): Reports => {
        if (told.get(file) === resultId) return [];
        const isUnchanged = !told.has(file) && known.get(file)?.value === resultId;
        told.set(file, resultId);
        this.#reported.set(file, resultId);
        const report = { uri: uriOf(file), version: null, resultId };
        return [{ ...report, ...(isUnchanged ? { kind: "unchanged" } : { kind: "full", items }) }];
      });
    const send = (reports: Reports): void => void (reports.length > 0 && onPart?.(reports));

    const onProgress = onPart && (({ found = [] }: Progress): void => send(reportsOn(found)));
    const { found } = await this.#lint(signal, onProgress);
    const reports = reportsOn(found);
    const [open, unclean] = [this.#openFiles(), new Set(found.map(({ file }) => file))];
    for (const file of new Set([...known.keys(), ...this.#reported.keys()])) {
      if (!file || open.has(file) || unclean.has(file)) continue;
      this.#reported.delete(file);
      reports.push({ uri: uriOf(file), version: null, kind: "full", items: [] });
    }
    if (!this.#following) this.#follow();
    send(reports);
    return onPart ? [] : reports;
  }

  changeFolders({ added, removed }: WorkspaceFoldersChangeEvent): void {
    const kept = this.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
    this.folders = [...kept, ...added.map(({ uri }) => uri)];
    this.checkAgain();
  }

  noteClosed(uri: string): void {
    const file = fileOf(uri);
    if (file) this.#closings.set(file, (this.#closings.get(file) ?? 0) + 1);
    this.checkAgain();
  }

  /** Call this when the answer may have changed although the disk has not. */
  checkAgain(): void {
    if (this.#following) this.#follow();
  }

  stop(): void {
    this.#stopping.abort();
  }

  get #paths(): string[] {
    return this.folders.flatMap((uri) => fileOf(uri) ?? []);
  }

  #openFiles(): Set<string | undefined> {
    return new Set(this.documents.uris.map(fileOf));
  }

  /** Leaves out the open files, whose problems are those of the editor's text. */
  #diagnose(found: FileProblems[]): { file: string; items: Diagnostic[]; resultId: string }[] {
    const open = this.#openFiles();
    return found
      .filter(({ file }) => !open.has(file))
      .map(({ file, text, result }) => {
        const coordinates = new Coordinates(file, withoutBom(text), this.editor);
        const items = result.problems.map((each) => toDiagnostic({ coordinates }, result, each));
        return { file, items, resultId: digest(JSON.stringify([items, this.#closings.get(file)])) };
      });
  }

  async #lint(
    signal: AbortSignal,
    onProgress?: (progress: Progress) => void,
  ): Promise<Results["lint-files"]> {
    const { options } = this.tools;
    const params = { ...caller(), paths: this.#paths, options, streams: onProgress !== undefined };
    const attempt = (): Promise<Results["lint-files"]> =>
      ask("lint-files", params, { signal: AbortSignal.any([signal]), onProgress });
    const result = await againIfStopped(attempt, signal);
    this.#tellFailures(result);
    return result;
  }

  /** Files that could not be linted would look clean. A folder without a linter needs no warning. */
  #tellFailures({ files, failures }: Results["lint-files"]): void {
    const added = failures.filter((failure) => !this.#failures.includes(failure));
    this.#failures = failures;
    for (const failure of added) this.connection.console.warn(failure);
    if (added.length === 0 || (files === 0 && this.#reported.size === 0)) return;
    const message = { type: MessageType.Warning, message: `keg: ${added[0]}` } as const;
    this.connection.sendNotification(ShowMessageNotification.type, message).catch(() => {});
  }

  /** Has the editor ask again whenever it would get another answer. */
  #follow(): void {
    this.#following?.abort();
    this.#following = new AbortController();
    const signal = AbortSignal.any([this.#following.signal, this.#stopping.signal]);
    const pass = async (): Promise<string[] | undefined> => {
      const { found, directories } = await this.#lint(signal);
      const current = this.#diagnose(found);
      const open = this.#openFiles();
      const isSame =
        current.length === [...this.#reported.keys()].filter((file) => !open.has(file)).length &&
        current.every(({ file, resultId }) => this.#reported.get(file) === resultId);
      if (!isSame) this.connection.languages.diagnostics.refresh().catch(() => {});
      return directories;
    };
    const onError = (error: unknown): void =>
      this.connection.console.warn(toErrorBody(error).message);
    void follow({ paths: this.#paths }, pass, onError, signal);
  }
}
