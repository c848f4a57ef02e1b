// Records what this thread reads and probes through node:fs. Node's module loaders use it too.
import fs, { type Stats } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { callingFile } from "../../hooks/call-stack";
import {
  type FsCall,
  type FsName,
  bypassingHooks,
  observeFileSystem,
  substitute,
  toPath,
} from "../../hooks/file-system";
import { statOf, upwards } from "../../project/directories";
import { type InputKind, isInstalled } from "../inputs";
import { currentScope } from "../readers";
import type { Reading, Sink } from "./reading";

const KINDS: Partial<Record<FsName, InputKind>> = {
  access: "presence",
  exists: "presence",
  lstat: "presence",
  readlink: "presence",
  realpath: "presence",
  stat: "presence",
  copyFile: "content",
  cp: "content",
  open: "content",
  openAsBlob: "content",
  readFile: "content",
  opendir: "listing",
  readdir: "listing",
};

/** Devices, and Yarn's archives, for which `.pnp.cjs` stands. */
export const VOLATILE = /^\/(proc|sys|dev)\/(?!shm)|\.zip\/node_modules(\/|$)/;
/** These compile TypeScript into caches that they name by the source, which is an input itself. */
const COMPILER = /\/node_modules\/(jiti|tsx)\//;
const COMPILER_CACHE = /^(jiti|node-jiti|tsx(-[^/]*)?)(\/|$)/;
const CACHE = /\/node_modules\/\.cache(\/|$)/;
const TEMPORARY = join(tmpdir(), "/");
const DETAIL = /^(size|blocks|(a|m|c|birth)time(Ms|Ns)?)$/;

function opensToRead(flags: unknown): boolean {
  const { O_WRONLY, O_TRUNC } = fs.constants;
  if (typeof flags === "number") return (flags & (O_WRONLY | O_TRUNC)) === 0;
  return typeof flags !== "string" || /^(r|s|a.*\+)/.test(flags);
}

function isCompilersCache(path: string): boolean {
  const name = path.startsWith(TEMPORARY) && COMPILER_CACHE.exec(path.slice(TEMPORARY.length))?.[1];
  // A project may have such a name, and these compilers read its config too.
  const isProject = name && `${process.cwd()}/`.startsWith(`${TEMPORARY}${name}/`);
  const isThere = name ? !isProject : CACHE.test(path);
  return isThere && COMPILER.test(callingFile() ?? "");
}

const written = new Set<string>();

export function hasWritten(path: string): boolean {
  return written.has(path);
}

/** What this worker has written in `node_modules/.cache` is no input: its writer keeps it valid. */
export function isOwnCache(path: string): boolean {
  return CACHE.test(path) && written.has(path);
}

function noteWrite(path: string): void {
  const above = upwards(dirname(path)).filter((directory) => CACHE.test(directory));
  for (const each of [path, ...above]) written.add(each);
}

export class FileRecorder {
  /** How many calls it has seen, by which a worker knows that this hook fires. */
  calls = 0;

  /** `onLoad` is told of each file that the setup reads, which may be code that imports more. */
  constructor(
    private readonly sink: Sink,
    private readonly onLoad: (path: string) => void,
  ) {
    observeFileSystem((call) => this.#observe(call));
    for (const name of ["stat", "lstat"] as const) {
      substitute(name, ({ path }, { proceed }) =>
        // An adapter knows what its package does with a file's size and times.
        path && currentScope().owners.length === 0
          ? proceed((stats) => stats && this.#watchingDetails(stats as Stats, path))
          : proceed(),
      );
    }
  }

  #counts(kind: InputKind, path: string): boolean {
    return !VOLATILE.test(path) && !isCompilersCache(path) && !this.sink.isExempt?.(kind, path);
  }

  #observe({ name, path, args }: FsCall): void {
    const kind = KINDS[name];
    this.calls++;
    if (!path) return;
    const isWriteOnly = !kind || (name === "open" && !opensToRead(args[1]));
    if (isWriteOnly) noteWrite(path);
    if (/^(rename|copyFile|cp)$/.test(name)) noteWrite(toPath(args[1]) ?? path);
    if (isWriteOnly) return;
    const { isLinting } = currentScope();
    // The loader asks this of each module. The links among packages are inputs already.
    if (name === "realpath" && !isLinting && isInstalled(path)) return;
    if (!this.#counts(kind, path)) return;

    if (name === "cp" || (kind === "listing" && (args[1] as { recursive?: boolean })?.recursive)) {
      return this.#recordTree(path, name === "cp");
    }
    if (kind === "listing" && path.endsWith("/node_modules")) {
      return this.sink.depend({ kind: "packages", path });
    }
    this.sink.depend({ kind, path }, { isOfDisk: kind === "content" && name !== "readFile" });
    if ((name === "lstat" || name === "readlink") && statOf(path, fs.lstatSync)?.isSymbolicLink()) {
      this.sink.depend({ kind: "link", path });
    }
    if (kind === "content" && !isLinting) this.onLoad(path);
  }

  #recordTree(path: string, withContent: boolean): void {
    const reading: Reading = { isOfDisk: true };
    const isDirectory = statOf(path)?.isDirectory() ?? !withContent;
    if (!isDirectory)
      return this.sink.depend({ kind: withContent ? "content" : "presence", path }, reading);
    this.sink.depend({ kind: "listing", path }, reading);
    for (const entry of statOf(path) ? fs.readdirSync(path, { withFileTypes: true }) : []) {
      const child = join(path, entry.name);
      if (entry.isDirectory() || (withContent && entry.isFile()))
        this.#recordTree(child, withContent);
      else if (entry.isSymbolicLink()) this.sink.depend({ kind: "listing", path: child }, reading);
    }
  }

  /** Most callers of `stat` only ask what is there. Size and time are inputs only if they are read. */
  #watchingDetails(stats: Stats, path: string): Stats {
    const noteDetails = (): void => {
      // ESLint asks for its config's time only in order to load it again.
      if (/\/eslint\d*\/lib\//.test(callingFile() ?? "") || !this.#counts("details", path)) return;
      this.sink.depend({ kind: "details", path }, { isOfDisk: true });
    };
    return new Proxy(stats, {
      get: (target, name) => {
        if (typeof name === "string" && DETAIL.test(name)) bypassingHooks(noteDetails);
        return Reflect.get(target, name) as unknown;
      },
    });
  }
}
