// Starting a worker's process. It learns what it is for on its stdin.
import { type ChildProcess, spawn } from "node:child_process";
import { isIncidental } from "../freshness/variables";
import { NODE_FLAGS, programPath } from "../programs";
import { toolEnvironment } from "../project/tool-environment";
import type { Environment } from "../protocol/public";
import type { WorkerSpec, WorkerStart } from "../protocol/worker";

const PRELOADS = /(^|\s)(-r|--require|--import|--(experimental-)?loader)\b/;
const SPARE_LIFETIME = 2000;

let spare: ChildProcess | undefined;

export interface Launch {
  node: string;
  nodeFlags?: string[];
  env: Environment;
}

function spawnNode({ node, nodeFlags = [], env }: Launch, cwd: string): ChildProcess {
  // See hooks/module-cache.ts.
  const flags = [...nodeFlags, ...NODE_FLAGS, "--expose-internals"];
  const args = [...flags, "--require", programPath("preload"), programPath("worker")];
  // The last two pipes are those of worker/link.ts and worker/detached.ts.
  const child = spawn(node, args, {
    cwd,
    env,
    detached: true,
    stdio: ["pipe", "ignore", "pipe", "pipe", "pipe"],
  });
  // The worker's exit tells more than a broken pipe does.
  child.stdin?.on("error", () => {});
  return child;
}

/** A daemon is started for a request. Its worker's Node can boot while that is on its way. */
export function spawnSpare(): void {
  const child = spawnNode({ node: process.execPath, env: process.env }, "/");
  const forget = (): void => void (spare === child && (spare = undefined));
  spare = child.on("error", forget).on("exit", forget);
  setTimeout(dropSpare, SPARE_LIFETIME);
}

/** It has run none of a project's code, so it has nothing to finish. */
export function dropSpare(): void {
  spare?.kill("SIGKILL");
  spare = undefined;
}

export function spawnWorker(spec: WorkerSpec, launch: Launch): ChildProcess {
  const { node, nodeFlags = [] } = launch;
  const env = toolEnvironment(spec, launch.env);
  const differing = Object.keys({ ...process.env, ...env }).filter(
    (name) => process.env[name] !== env[name],
  );
  const isPlainNode = node === process.execPath && nodeFlags.length === 0;
  let child = isPlainNode && differing.every(isIncidental) ? spare : undefined;
  const start: WorkerStart = { spec, env: child ? differing.map((name) => [name, env[name]]) : [] };
  if (child) spare = undefined;
  // `--require` fails where a package.json is half edited, so the worker moves there itself.
  // Only a caller's own preloads need to be resolved from there.
  const hasPreloads = PRELOADS.test([env.NODE_OPTIONS, ...nodeFlags].join(" "));
  child ??= spawnNode({ node, nodeFlags, env }, hasPreloads ? spec.cwd : "/");
  child.stdin?.end(JSON.stringify(start));
  return child;
}
