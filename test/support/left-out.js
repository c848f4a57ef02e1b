"use strict";
// A reporter for node:test that lists the skipped tests, by reason and by file.
const { relative } = require("node:path");

module.exports = async function* leftOut(events) {
  const reasons = new Map();
  for await (const { type, data } of events) {
    if (type !== "test:pass" || !data.skip) continue;
    const groups = reasons.get(data.skip) ?? new Map();
    // What test/support defines, such as an editor's suite, is told by its name.
    const group = /^(.*)\.test\.ts$/.exec(relative("test", data.file))?.[1] ?? data.name;
    reasons.set(data.skip, groups.set(group, (groups.get(group) ?? 0) + 1));
  }
  if (reasons.size === 0) yield "\nNo test was skipped.\n";
  for (const [reason, groups] of reasons) {
    const counts = Array.from(groups, ([group, count]) => `${group} (${count})`);
    yield `\nLeft out: ${reason}\n  ${counts.join(", ")}\n`;
  }
};
