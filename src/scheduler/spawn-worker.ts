// Starts a worker's process, which learns from its stdin what it is for.
import { type ChildProcess, spawn } from "node:child_process";
import { isIncidental } from "../freshness/variables";
import { NODE_FLAGS, programPath } from "../programs";
import type { Node } from "../project/node";
import { toolEnvironment } from "../project/tool-environment";
import type { Environment } from "../protocol/public";
import type { WorkerSpec, WorkerStart } from "../protocol/worker";

const PRELOADS = /(^|\s)(-r|--require|--import|--(experimental-)?loader)\b/;
const SPARE_LIFETIME = 2000;

let spare: ChildProcess | undefined;

function spawnNode(
  node: Pick<Node, "path" | "flags">,
  env: Environment,
  cwd: string,
): ChildProcess {
  // hooks/module-cache.ts needs Node's internals to unload a setup.
  const flags = [...node.flags, ...NODE_FLAGS, "--expose-internals"];
  const args = [...flags, "--require", programPath("preload"), programPath("worker")];
  // The last two pipes are those of worker/link.ts and worker/detached.ts.
  const child = spawn(node.path, args, {
    cwd,
    env,
    detached: true,
    stdio: ["pipe", "ignore", "pipe", "pipe", "pipe"],
  });
  // The worker's exit tells more than a broken pipe does.
  child.stdin?.on("error", () => {});
  return child;
}

export function spawnSpare(): void {
  const child = spawnNode({ path: process.execPath, flags: [] }, process.env, "/");
  const forget = (): void => void (spare === child && (spare = undefined));
  spare = child.on("error", forget).on("exit", forget);
  setTimeout(dropSpare, SPARE_LIFETIME);
}

/** It has run none of a project's code, so it has nothing to finish. */
export function dropSpare(): void {
  spare?.kill("SIGKILL");
  spare = undefined;
}

export function spawnWorker(spec: WorkerSpec, node: Node, callerEnv: Environment): ChildProcess {
  const env = toolEnvironment(spec, callerEnv);
  const differing = Object.keys({ ...process.env, ...env }).filter(
    (name) => process.env[name] !== env[name],
  );
  const isPlainNode = node.path === process.execPath && node.flags.length === 0;
  let child = isPlainNode && differing.every(isIncidental) ? spare : undefined;
  const start: WorkerStart = { spec, env: child ? differing.map((name) => [name, env[name]]) : [] };
  if (child) spare = undefined;
  // `--require` fails where a package.json is half edited, so the worker moves there itself.
  // Only a caller's own preloads need to be resolved from there.
  const hasPreloads = PRELOADS.test([env.NODE_OPTIONS, ...node.flags].join(" "));
  child ??= spawnNode(node, env, hasPreloads ? spec.cwd : "/");
  child.stdin?.end(JSON.stringify(start));
  return child;
}
