// Commands, the network, databases, WASI and the command line are inputs that cannot be followed. keg
// never repeats a command by itself: it may write files or cost money.
import childProcess from "node:child_process";
import dgram from "node:dgram";
import dns from "node:dns";
import Module from "node:module";
import { Socket } from "node:net";
import { basename } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import { wrap } from "../../hooks/wrap";
import type { Sink } from "./reading";

const READS_NATIVELY = /^(node:sqlite|(node:)?wasi)$/;
/** tsx compiles a config through this, and reads the sources itself. */
const COMPILER = /\/@esbuild\/[^/]+\/bin\/esbuild$|\/esbuild\/bin\/esbuild$/;

/** A parser is called by all kinds of code, and the others only choose colours. */
const READS_FOR_ITSELF =
  /\/(@typescript-eslint|picocolors|colorette|ansis|chalk|supports-color|has-flag)\//;

function untrack(sink: Sink, name: string): void {
  sink.tell({ event: "impurity", impurity: { kind: "untracked", name } });
}

/** For each specifier that is required or imported. */
export function noteBuiltin(sink: Sink, specifier: unknown): void {
  if (READS_NATIVELY.test(String(specifier))) untrack(sink, String(specifier));
}

export function recordOutside(sink: Sink): void {
  function ran(command: unknown): void {
    const [program = ""] = String(command).trim().split(/\s/);
    if (!COMPILER.test(program)) untrack(sink, `the command ${basename(program)}`);
  }
  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    wrap(childProcess, name, (call, args) => (ran(args[0]), call(...args)));
  }
  // Every asynchronous form ends here.
  wrap(childProcess.ChildProcess.prototype, "spawn", (call, args) => {
    ran((args[0] as { file: string }).file);
    return call(...args);
  });
  for (const [owner, name] of [
    [Socket.prototype, "connect"],
    [dgram.Socket.prototype, "send"],
    [dns, "lookup"],
    [dns.promises, "lookup"],
  ] as const) {
    wrap(owner, name, (call, args) => (untrack(sink, "the network"), call(...args)));
  }
  for (const [owner, name] of [
    [Module, "_load"],
    [process, "getBuiltinModule"],
  ] as const) {
    wrap(owner, name, (call, args) => (noteBuiltin(sink, args[0]), call(...args)));
  }
}

/** The table's packages look there for colours alone. A library may be asking for its caller. */
export function recordArguments(sink: Sink): void {
  function noteRead(files: string[]): void {
    const loader = files.findIndex((file) => file.startsWith("node:internal/modules/"));
    const readers = files.slice(0, loader < 0 ? undefined : loader);
    const isUnknown = (file: string): boolean =>
      file.startsWith("/") && !file.includes("/.pnp.") && !sink.isInTable(file);
    if (!READS_FOR_ITSELF.test(readers[0] ?? "") && readers.some(isUnknown)) {
      untrack(sink, "process.argv");
    }
  }
  let { argv } = process;
  // Node reads the array once for all `import { argv }`, so there each use of it is watched.
  const forImports = new Proxy(argv, {
    get: (_, key) => (noteRead(callingFiles()), Reflect.get(argv, key) as unknown),
  });
  Object.defineProperty(process, "argv", {
    get() {
      const files = callingFiles();
      if (files[0]?.startsWith("node:internal/bootstrap/")) return forImports;
      noteRead(files);
      return argv;
    },
    set: (words: string[]) => (argv = words),
  });
}
