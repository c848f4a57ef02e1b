import { execFileSync } from "node:child_process";

/** The live processes of these daemons: each leads a group with its workers and its reaper. */
export function processesOf(...daemons) {
  return execFileSync("ps", ["-A", "-o", "pid=,pgid=,rss=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, group, , state]) => daemons.includes(Number(group)) && !state.startsWith("Z"))
    .map(([pid, , kibibytes]) => ({ pid: Number(pid), mebibytes: Number(kibibytes) / 1024 }));
}

export const memoryOf = (...daemons) =>
  Math.round(processesOf(...daemons).reduce((sum, { mebibytes }) => sum + mebibytes, 0));

/** Every daemon that a project's log tells of. */
export const daemonsIn = (log) =>
  [...log.matchAll(/\[(\d+)\] Started build/g)].map(([, pid]) => Number(pid));
