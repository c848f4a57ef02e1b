// A warm call from a shell, from the start of the process to its end.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, run } from "../test/support/project";
import { bin } from "./contenders";
import { untilQuiet } from "./machine";
import { Samples, rotated, table } from "./samples";
import { createWorkspace, newLine, plain } from "./workloads";

const ROWS = [
  {
    title: "lint",
    args: ["--stdin", "--stdin-filename", plain.file],
    keg: "keg-lint",
    peer: "eslint_d",
  },
  { title: "format", args: [plain.file], keg: "keg-format", peer: "prettierd" },
];

export async function shellTable() {
  const project = createWorkspace(plain);
  const options = { cwd: project.root, env: project.env };
  const samples = new Samples();
  try {
    for (let index = -10; index < 40; index++) {
      for (const { title, args, keg, peer } of ROWS) {
        const input = `${project.read(plain.file)}${newLine()}\n`;
        const results = [];
        for (const [name, program] of rotated(
          [
            ["keg", join(ROOT, "bin", keg)],
            ["peer", bin(peer)],
          ],
          index,
        )) {
          await untilQuiet();
          const start = performance.now();
          results.push(await run(program, args, { ...options, input }));
          if (index >= 0) samples.add(title, name, performance.now() - start);
        }
        assert.deepEqual(results[0], results[1]);
      }
    }
  } finally {
    for (const { peer } of ROWS) await run(bin(peer), ["stop"], options);
    await project.dispose();
  }
  return table(
    ["from a shell, ms", "keg", "peer"],
    ROWS.map(({ title, keg, peer }) => [
      `${title}: ${keg}, ${peer}`,
      samples.describe(title, "keg"),
      samples.describe(title, "peer"),
    ]),
  );
}
