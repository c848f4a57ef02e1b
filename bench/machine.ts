// Readings from /proc. The benchmark, unlike keg, needs Linux.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

function read(pid, name) {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** The processes that have inherited a variable's setting. */
export function processesWith(setting) {
  return fs
    .readdirSync("/proc")
    .filter((pid) => /^\d+$/.test(pid) && read(pid, "environ").split("\0").includes(setting))
    .map((pid) => ({ pid, command: read(pid, "cmdline").replaceAll("\0", " ") }));
}

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Proportional set size, in MiB. */
export function memoryOf(processes) {
  const sizes = processes.map(({ pid }) => /^Pss: +(\d+)/m.exec(read(pid, "smaps_rollup"))?.[1]);
  return sum(sizes.map((size) => Number(size ?? 0))) / 1024;
}

/** User and system time, in milliseconds. */
export function cpuTimeOf(processes) {
  const fields = processes.flatMap(({ pid }) =>
    read(pid, "stat").split(") ")[1].split(" ").slice(11, 13),
  );
  return sum(fields.map(Number)) * 10;
}

function busyTicks() {
  const [user, nice, system] = /^cpu +(.*)/
    .exec(fs.readFileSync("/proc/stat", "utf8"))[1]
    .split(" ");
  return Number(user) + Number(nice) + Number(system);
}

/** Waits until the machine is idle, so that nobody pays for another's work in the background. */
export async function untilQuiet() {
  for (let attempt = 0; attempt < 600; attempt++) {
    const before = busyTicks();
    await sleep(100);
    if (busyTicks() - before <= 1) return;
  }
  throw new Error("The machine is busy with something else.");
}

export async function timed(action) {
  await untilQuiet();
  const start = performance.now();
  return { ...(await action()), milliseconds: performance.now() - start };
}
