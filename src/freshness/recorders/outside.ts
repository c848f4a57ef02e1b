// Commands, the network, databases and WASI leave no fact. keg never repeats them by itself: they
// may write files or cost money. Each leaves a doubt, for the audit.
import childProcess from "node:child_process";
import Module from "node:module";
import { Socket } from "node:net";
import { basename } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import { wrap } from "../../hooks/wrap";
import type { Doubt } from "../../protocol/worker";
import type { Sink } from "./reading";

const READS_NATIVELY = /^(node:sqlite|(node:)?wasi)$/;
/** tsx compiles a config through this, and reads the sources itself. */
const COMPILER = /\/@esbuild\/[^/]+\/bin\/esbuild$|\/esbuild\/bin\/esbuild$/;

export function recordOutside(sink: Sink): void {
  const told = new Set<string>();
  function doubt(kind: Doubt["kind"], name: string): void {
    if (!told.has(name)) sink.tell({ event: "doubt", doubt: { kind, name } });
    told.add(name);
  }
  function ran(command: unknown): void {
    const [program = ""] = String(command).trim().split(/\s/);
    if (!COMPILER.test(program)) doubt("command", basename(program));
  }

  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    wrap(childProcess, name, (call, args) => (ran(args[0]), call(...args)));
  }
  // Every asynchronous form ends here.
  wrap(childProcess.ChildProcess.prototype, "spawn", (call, args) => {
    ran((args[0] as { file: string }).file);
    return call(...args);
  });
  // A config that looks for `--fix` there is as good as new for each command line.
  let { argv } = process;
  Object.defineProperty(process, "argv", {
    get() {
      const [reader = ""] = callingFiles();
      if (reader.startsWith("/") && !/\/node_modules\/|\/\.pnp\./.test(reader))
        doubt("command", "process.argv");
      return argv;
    },
    set: (words: string[]) => (argv = words),
  });
  wrap(
    Socket.prototype,
    "connect",
    (call, args) => (doubt("outside", "the network"), call(...args)),
  );
  for (const [owner, name] of [
    [Module, "_load"],
    [process, "getBuiltinModule"],
  ] as const) {
    wrap(owner, name, (call, args) => {
      if (READS_NATIVELY.test(String(args[0]))) doubt("outside", String(args[0]));
      return call(...args);
    });
  }
}
