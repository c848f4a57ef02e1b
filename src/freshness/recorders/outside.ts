// Commands, the network, databases, WASI and the command line are inputs that cannot be followed. keg
// never repeats a command by itself: it may write files or cost money.
import childProcess from "node:child_process";
import Module from "node:module";
import { Socket } from "node:net";
import { basename } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import { wrap } from "../../hooks/wrap";
import type { Sink } from "./reading";

const READS_NATIVELY = /^(node:sqlite|(node:)?wasi)$/;
/** tsx compiles a config through this, and reads the sources itself. */
const COMPILER = /\/@esbuild\/[^/]+\/bin\/esbuild$|\/esbuild\/bin\/esbuild$/;

function untrack(sink: Sink, name: string): void {
  sink.tell({ event: "doubt", doubt: { kind: "untracked", name } });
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
  wrap(Socket.prototype, "connect", (call, args) => (untrack(sink, "the network"), call(...args)));
  for (const [owner, name] of [
    [Module, "_load"],
    [process, "getBuiltinModule"],
  ] as const) {
    wrap(owner, name, (call, args) => (noteBuiltin(sink, args[0]), call(...args)));
  }
}

/** Declared packages look there for colours alone. A library may be asking for whoever called it. */
export function recordArguments(sink: Sink): void {
  let { argv } = process;
  Object.defineProperty(process, "argv", {
    get() {
      const files = callingFiles();
      const loader = files.findIndex((file) => file.startsWith("node:internal/modules/"));
      const readers = files.slice(0, loader < 0 ? undefined : loader);
      const isUndeclared = (file: string): boolean =>
        file.startsWith("/") && !file.includes("/.pnp.") && !sink.isDeclared(file);
      // A parser is called by all kinds of code, and reads them for itself.
      const isParser = readers[0]?.includes("/@typescript-eslint/");
      if (!isParser && readers.some(isUndeclared)) untrack(sink, "process.argv");
      return argv;
    },
    set: (words: string[]) => (argv = words),
  });
}
