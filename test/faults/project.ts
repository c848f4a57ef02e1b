// A project whose rule misbehaves as the first line of the text tells it to.
import { createProject, flat, waitFor } from "../support/project";

const RULE = `const fs = require("fs");
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
// Opening to write is no reading, so the signal is not among the things that keg checks.
const isReleased = () => { try { return fs.openSync("../go", fs.constants.O_WRONLY); } catch {} };
const wait = () => { while (!isReleased()) pause(10); };
const deeds = {
  wait,
  loop() { for (;;); },
  exit() { process.exit(3); },
  heap() { for (const all = []; ; ) all.push(new Array(1e5).fill(0.5)); },
  slow() { pause(3000); },
  load() { for (let n = 0; n < 50; n++) fs.readFileSync("package.json"); wait(); },
  quote(text) { throw new Error(text + process.env.TOKEN); },
};
module.exports = { create: ({ sourceCode: { text } }) => ({ Program() {
  fs.appendFileSync("../linted", text.split("\\n")[0] + "\\n");
  deeds[/^\\/\\/ (\\w+)/.exec(text)?.[1]]?.(text);
} }) };`;

export function faultyProject(t, files = {}) {
  const project = createProject(t, {
    "eslint.config.js": `module.exports = [{
      plugins: { x: { rules: { r: require("./rule") } } }, rules: { "x/r": 2, semi: 2 } }];`,
    "rule.js": RULE,
    "other/eslint.config.js": flat({ semi: 2 }),
    "../linted": "",
    ...files,
  });
  /** The first line of each text that has reached the rule. */
  const linted = () => project.read("../linted").split("\n").slice(0, -1);
  return Object.assign(project, {
    linted,
    reached: (line) => waitFor(() => linted().includes(line), line),
    release: () => project.write("../go", ""),
    /** Starts a lint, and gives a function that hangs up on it. */
    startLint(text, more = {}) {
      const controller = new AbortController();
      const { signal } = controller;
      void project.request({ command: "lint", file: "a.js", text, signal, ...more });
      return () => controller.abort();
    },
  });
}
