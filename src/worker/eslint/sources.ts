// Keeps what parsers and rules remember of other files in step with the disk.
import { basename, dirname } from "node:path";
import type { Linter } from "eslint";
import { ABSENT, type Change, digest, observe, statOf } from "../../freshness/facts";
import type { Source } from "../../protocol";
import { withoutBom } from "../../text/fixes";
import type { Freshness } from "../freshness";
import { bypassingHooks } from "../../hooks/file-system";
import { ImportCaches } from "./import-caches";
import { allowPhantoms, setPhantom } from "./phantom";
import { FileEvent, TypeScriptPrograms } from "./typescript";

const SCRIPT = /\.[cm]?[jt]sx?$/;
const CODE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/;
const PROJECT_FILE = /^(package|[tj]sconfig.*)\.json$/;

/** The paths that a change is about, and what has become of each. */
function eventsOf({ before, after }: Change): [string, FileEvent][] {
  const { path } = after;
  if (before.value === ABSENT) return [[path, FileEvent.created]];
  if (after.value === ABSENT) return [[path, FileEvent.deleted]];
  if (after.kind === "content") return [[path, FileEvent.changed]];
  if (after.kind === "presence")
    return [FileEvent.deleted, FileEvent.created].map((e) => [path, e]);
  const [was, is] = [new Set(before.value.split("/")), new Set(after.value.split("/"))];
  return [...new Set([...was, ...is])]
    .filter((name) => name !== "" && was.has(name) !== is.has(name))
    .map((name) => [`${path}/${name}`, is.has(name) ? FileEvent.created : FileEvent.deleted]);
}

/** A fatal message without a place says that the file is in no TypeScript project. */
function hasProjectError(messages: Linter.LintMessage[]): boolean {
  return messages.some(({ fatal, line }) => fatal && !line);
}

export class Sources {
  readonly programs = new TypeScriptPrograms();
  /** Told of each change, with the file's name if only one file's content changed. */
  onChange?: (onlyFile: string | undefined) => void;

  readonly #imports = new ImportCaches();
  /** The text linted last. Programs hold it in place of the file's until they are told otherwise. */
  #linted?: Source & { isPhantom: boolean };
  /** Whether files have come or gone, or a tsconfig has changed, since the programs were built. */
  #reshaped = false;
  #sawProjectError = false;

  constructor(private readonly freshness: Freshness) {
    allowPhantoms();
    freshness.onSourcesChanged = (changes) => this.#safely(() => this.#catchUp(changes));
  }

  /** Runs one lint, with `source` as the only text that differs from the disk. */
  lint(source: Source, verify: () => Linter.LintMessage[]): Linter.LintMessage[] {
    return this.freshness.within("sources", () => {
      const isPhantom = source.file.startsWith("/") && !statOf(source.file);
      try {
        if (!this.#safely(() => this.#switchTo(source, isPhantom))) this.freshness.markStale();
        const messages = verify();
        if (hasProjectError(messages)) {
          // typescript-eslint has lists of its own that may be out of date; a new worker is sure.
          if (this.#reshaped) this.freshness.markStale();
          this.#sawProjectError = true;
        }
        return messages;
      } finally {
        setPhantom(undefined);
      }
    });
  }

  /** Internals that differ from those tested end in a new worker: slower, and still right. */
  #safely(update: () => boolean): boolean {
    try {
      return update();
    } catch {
      return false;
    }
  }

  #switchTo(source: Source, isPhantom: boolean): boolean {
    const previous = this.#linted;
    const isSame = previous?.file === source.file && previous.isPhantom === isPhantom;
    this.#linted = { ...source, isPhantom };
    if (previous && !isSame && !this.#restore(previous)) return false;
    if (!isPhantom) return true;

    setPhantom(source);
    if (!isSame) this.#announcePhantom(source.file, FileEvent.created);
    return true;
  }

  #restore({ file, text, isPhantom }: Source & { isPhantom: boolean }): boolean {
    if (!this.programs.inUse && !this.#imports.inUse) return true;
    if (isPhantom && !statOf(file)) {
      this.#announcePhantom(file, FileEvent.deleted);
      return !this.programs.hasUnknownProgram;
    }
    // No one may have read this file, since the request's text stood in for it.
    if (CODE.test(file) || this.programs.knows(file)) this.freshness.depend("content", file);
    const saved = bypassingHooks(() => observe("content", file)).value;
    const isSaved = saved === digest(text) || saved === digest(withoutBom(text));
    if (!isSaved) this.#imports.clear();
    // Of a component, TypeScript was given the script alone.
    if (!isSaved || !SCRIPT.test(file)) this.programs.notify(file, FileEvent.changed);
    return isSaved || !this.programs.hasUnknownProgram;
  }

  #announcePhantom(file: string, event: FileEvent): void {
    this.#imports.clear();
    for (let path = file; !statOf(path); path = dirname(path)) this.programs.notify(path, event);
    this.programs.settle();
  }

  #catchUp(changes: Change[]): boolean {
    const events = changes.flatMap(eventsOf);
    const [path, event] = events[0] ?? [];
    this.onChange?.(events.length === 1 && event === FileEvent.changed ? path : undefined);
    if (this.programs.hasUnknownProgram) return false;
    if (changes.some((change) => this.#isBeyondRepair(change))) return false;

    const reshapes = events.some(([path, event]) =>
      event === FileEvent.changed ? path.endsWith(".json") : !basename(path).startsWith("."),
    );
    if (reshapes && this.#sawProjectError) return false;
    this.#reshaped ||= reshapes && this.programs.inUse;

    this.#imports.clear();
    for (const [path, event] of events) this.programs.notify(path, event);
    if (reshapes) this.programs.settle();
    return true;
  }

  /** Data that a rule or resolver has read may be cached where keg cannot reach it. */
  #isBeyondRepair({ after: { kind, path } }: Change): boolean {
    if (kind === "listing" || CODE.test(path)) return false;
    if (kind === "presence") return PROJECT_FILE.test(basename(path));
    const isTypeScriptsAlone =
      this.programs.knows(path) && !this.#imports.inUse && !this.programs.hasDefaultProject;
    return !isTypeScriptsAlone || basename(path) === "package.json";
  }
}
