// Collects what ESLint or Prettier would write, with the text that each write was made from. The
// tool sees its writes as done, and the disk stays as it is until they are committed. A file that
// was read in this run is overwritten by the safe writer alone, whoever makes the write. The call
// stack decides only when: the tool's writes wait for the end of the run, and any other is made at
// once, as a plugin may hand the file to another program.
import { isUtf8 } from "node:buffer";
import fs, { type Stats } from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { digest } from "../digest";
import { codeOf } from "../failure";
import { callingFiles } from "../hooks/call-stack";
import { type FsCall, asRead, substitute, toPath } from "../hooks/file-system";
import { listenTo, reportTo } from "../hooks/threads";
import { describeFailure } from "./commit";
import { type Write, writeSafelySync } from "./safe-write";

const CHANNEL = "keg-writes";
const ESLINT = /\/node_modules\/eslint\/lib\//;
/** It writes the user's files through its ESLint, and by itself only a tsconfig for its own use. */
const XO = /\/node_modules\/xo\//;
const CACHE_LIBRARY = /\/node_modules\/flat-cache\//;
/** The tools' own code that writes, which may do so through a formatter or another's wrapper. */
const WRITERS = /[/-](cli|cli-engine|eslint|suppressions-service|prettier)\.m?js$/;

type Read = { path: string; hash: string | undefined; isByTool: boolean };
type Report = Read | { path: string; text: string; isCache: boolean };

/** What a run knows of the files that it has read. */
class Reads {
  /** A fix is made from the first text that was read, whatever a rule has read since. */
  readonly first = new Map<string, string | undefined>();
  /** A plugin's write is made from the last. No hash stands for bytes that were no UTF-8 text. */
  readonly last = new Map<string, string | undefined>();
  /** The files that the tool works on. */
  readonly byTool = new Set<string>();
  /** These were written before they were read, so they hold no text of the user's any more. */
  readonly scratch = new Set<string>();

  note({ path, hash, isByTool }: Read): void {
    this.first.set(path, this.first.get(path) ?? hash);
    if (this.scratch.has(path)) return;
    this.last.set(path, hash);
    if (isByTool) this.byTool.add(path);
  }

  /** The run has changed the file in a way that leaves its text unknown. */
  noteChange(path: string): void {
    if (this.last.has(path)) this.last.set(path, undefined);
  }

  clear(): void {
    for (const each of [this.first, this.last, this.byTool, this.scratch]) each.clear();
  }
}

function optionsOf(options: unknown): { encoding: BufferEncoding; flag: unknown } {
  const given = typeof options === "string" ? { encoding: options } : options;
  const { encoding, flag } = (given ?? {}) as { encoding?: BufferEncoding | null; flag?: unknown };
  return { encoding: encoding || "utf8", flag: flag || "w" };
}

const isUtf8Name = (encoding: string): boolean => /^utf-?8$/i.test(encoding);

/** The bytes of a `writeFile` that replaces all of a file, and is given them all at once. */
function contentOf({ args: [, data, options] }: FsCall): Buffer | undefined {
  const { encoding, flag } = optionsOf(options);
  if (flag !== "w" && flag !== "w+") return undefined;
  if (typeof data === "string") return Buffer.from(data, encoding);
  return data instanceof Uint8Array ? Buffer.from(data) : undefined;
}

function truncates(flags: unknown): boolean {
  return typeof flags === "number"
    ? (flags & fs.constants.O_TRUNC) !== 0
    : flags === "w" || flags === "w+";
}

/** Throws as a failed write would, but with the cause in keg's words. */
function writeNow(path: string, text: Buffer, expectedHash: string | undefined): void {
  try {
    writeSafelySync({ path, text, expectedHash });
  } catch (error) {
    const message = `keg: ${describeFailure({ path }, error)}`;
    throw Object.assign(new Error(message), { code: codeOf(error) });
  }
}

/** Gives the nearest callers, but none beyond a module that is loading. */
function nearestCallers(): string[] {
  const files = callingFiles();
  const loader = files.findIndex((file) => file.startsWith("node:internal/modules/"));
  return files
    .slice(0, loader < 0 ? undefined : loader)
    .filter((file) => !file.startsWith("node:"))
    .slice(0, 4);
}

/** `reads` gives the run's reads so far, and nothing outside a run. */
function hook(
  toolDirectory: string,
  report: (report: Report) => void,
  reads: () => Reads | undefined,
  isToolReading: (path: string) => boolean = () => false,
): void {
  const isTool = (file = ""): boolean =>
    ESLINT.test(file) || (file.startsWith(`${toolDirectory}/`) && !XO.test(file));

  substitute("readFile", ({ path, args, style }, { proceed }) => {
    if (!path || !reads()) return proceed();
    const isByTool = (style === "promise" && isToolReading(path)) || isTool(nearestCallers()[0]);
    // Hashing all the code that is loaded would slow each start.
    if (!isByTool && style === "sync" && path.includes("/node_modules/")) return proceed();
    const isText = isUtf8Name(optionsOf(args[1]).encoding);
    return proceed((content) => {
      report({ path, hash: isText ? digest(content as string) : undefined, isByTool });
      return content;
    });
  });

  substitute("writeFile", (call, { proceed, reply }) => {
    const [{ path }, known] = [call, reads()];
    if (!path || !known) return proceed();
    const content = contentOf(call);
    if (!content) return (known.noteChange(path), proceed());
    const isText = isUtf8(content);
    const callers = nearestCallers();
    const isByCache = callers.some((file) => CACHE_LIBRARY.test(file));
    const isByTool = callers.some((file, depth) => isTool(file) && (!depth || WRITERS.test(file)));
    if (isText && (isByTool || isByCache || known.byTool.has(path))) {
      const isCache = isByCache || path.includes("/node_modules/.cache/");
      return reply(() => report({ path, text: content.toString(), isCache }));
    }
    if (!known.last.has(path) || !fs.existsSync(path)) {
      known.last.delete(path);
      known.scratch.add(path);
      return proceed();
    }
    return reply(() => {
      writeNow(path, content, isText ? known.last.get(path) : undefined);
      known.last.set(path, isText ? digest(content) : undefined);
    });
  });

  // Prettier's experimental command writes a file of its own, and renames that.
  for (const name of ["rename", "copyFile"] as const) {
    substitute(name, ({ path: from, args: [, to] }, { proceed, reply }) => {
      const [path, known] = [toPath(to), reads()];
      if (!from || !path || !known) return proceed();
      if (!known.byTool.has(path) && !isTool(nearestCallers()[0])) {
        known.noteChange(path);
        return proceed();
      }
      return reply(() => {
        report({ path, text: fs.readFileSync(from, "utf8"), isCache: false });
        if (name === "rename") fs.unlinkSync(from);
      });
    });
  }

  // No tool writes through a descriptor or a stream, whose text could not be collected.
  substitute("open", ({ path = "", args: [, flags] }, { proceed, reply }) => {
    const known = truncates(flags) ? reads() : undefined;
    known?.noteChange(path);
    if (!known?.byTool.has(path)) return proceed();
    return reply(() => {
      throw new Error(`keg: ${describeFailure({ path }, "only writeFile can write it safely")}`);
    });
  });
}

/** For each thread of a process that has a collector. */
export function collectInThread(): void {
  const toolDirectory = getEnvironmentData(CHANNEL);
  if (typeof toolDirectory !== "string") return;
  const [reads, send] = [new Reads(), reportTo<Report>(CHANNEL)];
  const report = (each: Report): void => ("text" in each || reads.note(each), send(each));
  hook(toolDirectory, report, () => reads);
}

export class WriteCollector {
  readonly #reads = new Reads();
  readonly #writes = new Map<string, Write>();
  readonly #hearThreads = listenTo<Report>(CHANNEL, (report) => this.#note(report));

  /**
   * `isOn` tells whether the tool's command is running. `isToolReading` spares a stack trace where
   * the reader of a file is known already.
   */
  constructor(
    toolDirectory: string,
    isOn = (): boolean => true,
    isToolReading?: (path: string) => boolean,
  ) {
    setEnvironmentData(CHANNEL, toolDirectory);
    hook(
      toolDirectory,
      (report) => this.#note(report),
      () => (isOn() ? (this.#hearThreads(), this.#reads) : undefined),
      isToolReading,
    );
    substitute("readFile", (call, { proceed, reply }) => {
      const write = this.#writes.get(call.path ?? "");
      return write ? reply(() => asRead(write.text, call)) : proceed();
    });
    substitute("exists", ({ path = "", args }, { proceed }) =>
      args.length === 1 && this.#writes.has(path) ? true : proceed(),
    );
    // Prettier's cache must not take the old file, by its time and size, for a formatted one.
    substitute("stat", ({ path = "" }, { proceed }) => {
      const write = this.#writes.get(path);
      if (!write) return proceed();
      const now = { mtime: new Date(), mtimeMs: Date.now(), size: Buffer.byteLength(write.text) };
      return proceed((stats) => stats && Object.assign(stats as Stats, now));
    });
  }

  /** Gives the writes of a run, in order, and forgets the run. */
  take(): Write[] {
    this.#hearThreads();
    const writes = [...this.#writes.values()];
    this.#writes.clear();
    this.#reads.clear();
    return writes;
  }

  #note(report: Report): void {
    const { path } = report;
    if ("text" in report) {
      const expectedHash = report.isCache ? undefined : this.#reads.first.get(path);
      this.#writes.set(path, { path, text: report.text, expectedHash });
    } else {
      this.#reads.note(report);
    }
  }
}
