import { totalmem } from "node:os";
import type { Environment } from "../protocol/public";

export const MIB = 1024 * 1024;
/** Node runs a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

function positive(env: Environment, name: string, fallback: number): number {
  const value = Number(env[name]);
  return value > 0 ? value : fallback;
}

export function timerDelay(milliseconds: number): number {
  return Math.min(Math.max(milliseconds, 0), LONGEST_TIMER);
}

/** These come from the environment of whoever started the daemon. */
export const settings = {
  /** `KEG_IDLE=0` keeps the daemon running. */
  idleTime:
    process.env.KEG_IDLE === "0" ? Infinity : positive(process.env, "KEG_IDLE", 15) * 60_000,
  maxWorkers: positive(process.env, "KEG_MAX_WORKERS", 10),
  maxMemory: positive(process.env, "KEG_MAX_MEMORY", totalmem() / 2 / MIB) * MIB,
  audits: process.env.KEG_AUDIT !== "0",
  debug: Boolean(process.env.KEG_DEBUG),
};

/** Each caller has a time limit of its own. */
export function timeoutOf(env: Environment): number {
  return positive(env, "KEG_TIMEOUT", 60) * 1000;
}
