// Runs a package's own command in this process, and keeps it from loading a stranger's code.
import childProcess from "node:child_process";
import { writeSync } from "node:fs";
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { packageDirectory } from "../hooks/modules";
import { beforeCall } from "../hooks/wrap";
import { scriptOf } from "../project/script";
import { whyRefused } from "../project/trust";
import type { EditorSpec } from "../protocol/worker";
import { guard } from "../worker/guard";
import { EXIT_REFUSED } from "./exit-codes";

const [json = "", ...args] = process.argv.slice(2);
const { tool, program, install, cwd, trust } = JSON.parse(json) as EditorSpec;

/** A language server would swallow an error, and go on without that code. */
function refuse(reason: string): void {
  writeSync(2, `\n${reason}\n`);
  process.exit(EXIT_REFUSED);
}

(Module as { enableCompileCache?(): void }).enableCompileCache?.();
process.chdir(cwd);
if (trust) {
  guard(trust, () => true, refuse);
  // Some packages only start a native program.
  for (const name of ["spawn", "spawnSync", "execFileSync"]) {
    beforeCall(childProcess, name, (path) => {
      const reason = String(path).startsWith("/") && whyRefused(String(path), trust);
      if (reason) refuse(reason);
    });
  }
  Module.syncBuiltinESMExports();
}
const { path } = scriptOf(packageDirectory(program, install), tool);
process.argv.splice(1, Infinity, path, ...args);
void import(pathToFileURL(path).href);
