// Runs a tool's command in a process of its own, without the daemon.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { refuseLeftovers } from "../client/daemon";
import { EXIT, warn } from "../io";
import { NODE_FLAGS, programPath } from "../programs";
import { scriptOf } from "../project/script";
import { pnpLoaderFlags } from "../project/tool-environment";
import type { Install } from "../protocol/private";
import type { CommandLine } from "../protocol/requests";
import { ENDING_SIGNALS } from "../write/commit";

function directoryOf(name: string, { directory, owner = "/", pnp = "" }: Install): string {
  if (directory) return directory;
  const require = createRequire(join(owner, "package.json"));
  (require(pnp) as { setup(): void }).setup();
  return dirname(require.resolve(`${name}/package.json`));
}

function nodeFlags({ pnp }: Install): string[] {
  const yarn = pnp ? ["--require", pnp, ...pnpLoaderFlags(pnp)] : [];
  return [...NODE_FLAGS, ...yarn, "--require", programPath("cold-preload")];
}

export async function runCold({
  program,
  install,
  args,
}: Pick<CommandLine, "program" | "install" | "args">): Promise<number> {
  await refuseLeftovers({ args }, warn);
  const directory = directoryOf(program, install);
  const { path } = scriptOf(directory, program);
  const child = spawn(process.execPath, [...nodeFlags(install), path, ...args], {
    stdio: "inherit",
    env: { ...process.env, KEG_PRIVATE_TOOL: directory },
  });
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, passOn);
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  for (const signal of ENDING_SIGNALS) process.off(signal, passOn);
  if (signal) process.kill(process.pid, signal);
  return code ?? EXIT.failure;
}
