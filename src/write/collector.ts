// Takes in what ESLint or Prettier would write, with the text that each write was made from. The
// tool sees its writes as done, and the disk stays as it is until they are committed.
import fs, { type Stats } from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { digest } from "../digest";
import { callingFile, callingFiles } from "../hooks/call-stack";
import { asRead, substitute, toPath } from "../hooks/file-system";
import { listenTo, reportTo } from "../hooks/threads";
import type { Write } from "./safe-write";

const CHANNEL = "keg-writes";
const ESLINT = /\/node_modules\/eslint\/lib\//;
/** It writes the user's files through its ESLint, and by itself only a tsconfig for its own use. */
const XO = /\/node_modules\/xo\//;
const CACHE_LIBRARY = /\/node_modules\/flat-cache\//;
/** The tools' own code that writes, which may do so through a formatter or another's wrapper. */
const WRITERS = /[/-](cli|cli-engine|eslint|suppressions-service|prettier)\.m?js$/;

type Report = { path: string; hash: string } | { path: string; text: string; isCache: boolean };

/** Up to the module that is loading, if one is. */
function nearestCallers(): string[] {
  const files = callingFiles();
  const loader = files.findIndex((file) => file.startsWith("node:internal/modules/"));
  return files
    .slice(0, loader < 0 ? undefined : loader)
    .filter((file) => !file.startsWith("node:"))
    .slice(0, 4);
}

/** A plugin's own writes go ahead: it may hand the file to another program at once. */
function hook(
  toolDirectory: string,
  report: (report: Report) => void,
  isOn = (): boolean => true,
): void {
  const isTool = (file = ""): boolean =>
    ESLINT.test(file) || (file.startsWith(`${toolDirectory}/`) && !XO.test(file));

  substitute("readFile", ({ path }, { proceed }) => {
    if (!isOn() || !path || (path.includes("/node_modules/") && !isTool(callingFile())))
      return proceed();
    return proceed((content) => (report({ path, hash: digest(content as string) }), content));
  });
  substitute("writeFile", ({ path, args: [, text] }, { proceed, reply }) => {
    if (!isOn() || !path || typeof text !== "string") return proceed();
    const callers = nearestCallers();
    const isByCache = callers.some((file) => CACHE_LIBRARY.test(file));
    const isByTool = callers.some((file, depth) => isTool(file) && (!depth || WRITERS.test(file)));
    if (!isByTool && !isByCache) return proceed();
    const isCache = isByCache || path.includes("/node_modules/.cache/");
    return reply(() => report({ path, text, isCache }));
  });
  // Prettier's experimental command writes a file of its own, and renames that.
  substitute("rename", ({ path: from, args: [, to] }, { proceed, reply }) => {
    const path = toPath(to);
    if (!isOn() || !from || !path || !isTool(callingFile())) return proceed();
    return reply(() => {
      report({ path, text: fs.readFileSync(from, "utf8"), isCache: false });
      fs.unlinkSync(from);
    });
  });
}

/** For each thread of a process that has a collector. */
export function collectInThread(): void {
  const toolDirectory = getEnvironmentData(CHANNEL);
  if (typeof toolDirectory === "string") hook(toolDirectory, reportTo(CHANNEL));
}

export class WriteCollector {
  readonly #hashes = new Map<string, string>();
  readonly #writes = new Map<string, Write>();
  readonly #hearThreads = listenTo<Report>(CHANNEL, (report) => this.#note(report));

  /** `isOn` for as long as the tool's command is running. */
  constructor(toolDirectory: string, isOn?: () => boolean) {
    setEnvironmentData(CHANNEL, toolDirectory);
    hook(
      toolDirectory,
      (report) => {
        if ("text" in report) this.#hearThreads();
        this.#note(report);
      },
      isOn,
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
    this.#hashes.clear();
    return writes;
  }

  #note(report: Report): void {
    const { path } = report;
    if ("text" in report) {
      const basis = report.isCache ? undefined : this.#hashes.get(path);
      this.#writes.set(path, { path, text: report.text, basis });
    } else if (!this.#hashes.has(path)) {
      this.#hashes.set(path, report.hash);
    }
  }
}
