// Takes a project through changes, and holds each warm answer against ESLint's own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { coldResult, places } from "../support/reference";

/** The first line of a config, of either kind of module. It notes each load outside the project. */
export const NOTING_LOADS = `process.getBuiltinModule("fs").appendFileSync(process.env.HOME + "/loads", ".");\n`;

export const loadsOf = (project) => project.read(join(project.base, "loads")).length;

/** A step is a change, and the rules that then report. Gives how often keg loaded the config. */
export async function followSteps(project, file, steps) {
  Object.assign(project.env, { KEG_AUDIT: "0" });
  for (const [change, expected] of steps) {
    for (const [name, text] of Object.entries(change)) {
      project[text === null ? "write" : "replace"](name, text);
    }
    const [warm, { messages }] = await Promise.all([
      project.problems(file),
      coldResult(project, file, { env: { HOME: project.runtime } }),
    ]);
    assert.deepEqual(places(warm), places(messages), JSON.stringify(change));
    assert.deepEqual(
      warm.map(({ ruleId }) => ruleId),
      expected,
      JSON.stringify(change),
    );
  }
  return loadsOf(project);
}
