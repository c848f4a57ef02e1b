// Runs a tool's command in a process of its own, without the daemon.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { scriptOf } from "../project/script";
import { pnpLoaderFlags } from "../project/tool-environment";
import type { Install } from "../protocol";
import { EXIT } from "./io";
import type { Invocation } from "./stand-in";

function directoryOf(name: string, { directory, owner = "/", pnp = "" }: Install): string {
  if (directory) return directory;
  const require = createRequire(join(owner, "package.json"));
  (require(pnp) as { setup(): void }).setup();
  return dirname(require.resolve(`${name}/package.json`));
}

function nodeFlags({ pnp }: Install): string[] {
  return pnp ? ["--require", pnp, ...pnpLoaderFlags(pnp)] : [];
}

export function runCold({ program, install, args }: Invocation): number {
  const { path } = scriptOf(directoryOf(program, install), program);
  const child = spawnSync(process.execPath, [...nodeFlags(install), path, ...args], {
    stdio: "inherit",
  });
  if (child.error) throw child.error;
  if (child.signal) process.kill(process.pid, child.signal);
  return child.status ?? EXIT.failure;
}
