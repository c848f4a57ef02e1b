// Commands, the network, databases, WASI and the command line are inputs that cannot be followed. keg
// never repeats a command by itself: it may write files or cost money.
import childProcess from "node:child_process";
import dgram from "node:dgram";
import dns from "node:dns";
import Module from "node:module";
import { Socket } from "node:net";
import { basename } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import { beforeCall } from "../../hooks/wrap";
import { type Sink, untrack } from "./reading";

const READS_NATIVELY = /^(node:sqlite|(node:)?wasi)$/;
/** tsx compiles a config through this, and reads the sources itself. */
const COMPILER = /\/@esbuild\/[^/]+\/bin\/esbuild$|\/esbuild\/bin\/esbuild$/;

/** A parser is called by all kinds of code, and the others only choose colours. */
const READS_FOR_ITSELF =
  /\/(@typescript-eslint|picocolors|colorette|ansis|chalk|supports-color|has-flag)\//;

/** Some of Node's modules read in native code, so loading one is an untracked input. */
export function noteBuiltin(sink: Sink, specifier: unknown): void {
  if (READS_NATIVELY.test(String(specifier))) untrack(sink, String(specifier));
}

export function recordOutside(sink: Sink): void {
  function ran(command: unknown): void {
    const [program = ""] = String(command).trim().split(/\s/);
    if (!COMPILER.test(program)) untrack(sink, `the command ${basename(program)}`);
  }
  for (const name of ["spawnSync", "execSync", "execFileSync"]) beforeCall(childProcess, name, ran);
  // Every asynchronous form ends here.
  beforeCall(childProcess.ChildProcess.prototype, "spawn", (options) =>
    ran((options as { file: string }).file),
  );

  const usedNetwork = (): void => untrack(sink, "the network");
  beforeCall(Socket.prototype, "connect", usedNetwork);
  beforeCall(dgram.Socket.prototype, "send", usedNetwork);
  beforeCall(dns, "lookup", usedNetwork);
  beforeCall(dns.promises, "lookup", usedNetwork);
  beforeCall(Module, "_load", (name) => noteBuiltin(sink, name));
  beforeCall(process, "getBuiltinModule", (name) => noteBuiltin(sink, name));
}

/** The table's packages read `process.argv` only for colours. A library may read it for its caller. */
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
