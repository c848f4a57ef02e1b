import { execFileSync } from "node:child_process";

/** Remembered, since a daemon's children get another parent when it dies. */
const groupsOf = new Map();

/** The live processes of these daemons: their workers and reapers, each with its group. */
export function processesOf(...daemons) {
  const processes = execFileSync("ps", ["-A", "-o", "pid=,ppid=,pgid=,rss=,stat="], {
    encoding: "utf8",
  })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => !fields[4].startsWith("Z"))
    .map((fields) => fields.map(Number));
  const groups = daemons.flatMap((daemon) => {
    const present = processes
      .filter(([, parent, group]) => parent === daemon || groupsOf.get(daemon)?.includes(group))
      .map(([, , group]) => group);
    groupsOf.set(daemon, present);
    return [daemon, ...present];
  });
  return processes
    .filter(([, , group]) => groups.includes(group))
    .map(([pid, , , kibibytes]) => ({ pid, mebibytes: kibibytes / 1024 }));
}

export const memoryOf = (...daemons) =>
  Math.round(processesOf(...daemons).reduce((sum, { mebibytes }) => sum + mebibytes, 0));

/** Every daemon that a project's log tells of. */
export const daemonsIn = (log) =>
  [...log.matchAll(/\[(\d+)\] Started build/g)].map(([, pid]) => Number(pid));
