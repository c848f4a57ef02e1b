// A lint that a test can hold up for as long as it likes.
import { join } from "node:path";

/** While `closed`, each lint waits. Its config also has `rules`. */
export function addGate(project, rules = { semi: "error" }) {
  const [closed, reached] = ["closed", "reached"].map((name) => join(project.base, name));
  project.write(
    "eslint.config.js",
    `const { execFileSync } = require("node:child_process");
const wait = ': > "$1"; while [ -e "$0" ]; do sleep 0.02; done';
const create = () => {
  execFileSync("/bin/sh", ["-c", wait, ${JSON.stringify(closed)}, ${JSON.stringify(reached)}]);
  return {};
};
const rules = { "gate/wait": "error", ...${JSON.stringify(rules)} };
module.exports = [{ plugins: { gate: { rules: { wait: { create } } } }, rules }];
`,
  );
  const open = () => project.write(closed, null);
  project.cleanups.push(open);
  return {
    open,
    close: () => project.write({ [closed]: "", [reached]: null }),
    isReached: () => project.exists(reached),
  };
}
