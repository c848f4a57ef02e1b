"use strict";
// Preloaded in keg's processes. It counts the steps of writing, and makes one of them go wrong.
const fs = require("node:fs");
const { join } = require("node:path");

const planFile = join(process.env.HOME, "plan.json");
const { existsSync, readFileSync, rmSync, writeFileSync, writeSync } = fs;
const role = /\/worker\.js$/.test(process.argv[1] ?? "") ? "worker" : "writer";
const projectFiles = new Set();
let isBusy = false;

/** A worker may have been replaced since it was chosen, which must not fail the write. */
function signal(pid, name) {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** The plan has a `role`, the number of the `step`, and a `signal` for a `victim` or an `error`. */
function step(beforeError = () => {}) {
  if (isBusy || !existsSync(planFile)) return;
  isBusy = true;
  try {
    const plan = JSON.parse(readFileSync(planFile, "utf8"));
    if (plan.role !== role) return;
    plan.done++;
    writeFileSync(planFile, JSON.stringify(plan));
    if (plan.done !== plan.step) return;
    rmSync(planFile);
    beforeError();
    if (plan.signal) return signal(plan.victim ?? process.pid, plan.signal);
    throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
  } finally {
    isBusy = false;
  }
}

function before(owner, name, action) {
  const original = owner[name];
  owner[name] = function (...args) {
    action(...args);
    return original.apply(this, args);
  };
}

const isInProject = (target) => projectFiles.has(target) || /\/project\//.test(String(target));

if (role === "worker") {
  // After keg has wrapped these, so that the tool's calls come here first.
  process.nextTick(() => before(fs.promises, "writeFile", () => step()));
} else {
  const { openSync } = fs;
  fs.openSync = (path, flags, ...rest) => {
    const isWriting = isInProject(path) && flags !== undefined && flags !== "r";
    if (isWriting) step();
    const descriptor = openSync(path, flags, ...rest);
    projectFiles[isWriting ? "add" : "delete"](descriptor);
    return descriptor;
  };
  before(fs, "writeFileSync", (target, content) => {
    if (!projectFiles.has(target)) return;
    step();
    // And again with half of the text written.
    step(() => writeSync(target, Buffer.from(content), 0, content.length >> 1, 0));
  });
  for (const name of ["renameSync", "ftruncateSync"]) {
    before(fs, name, (target) => isInProject(target) && step());
  }
}
