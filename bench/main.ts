import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { ROOT } from "../test/support/project";
import { drawChart } from "./chart";
import { editingTable, measureEditing } from "./editing";
import { limitsTable, sizeTable } from "./scale";
import { shellTable } from "./shell";
import { PACKAGES, plain, typed } from "./workloads";

const PAGE = join(ROOT, "docs/performance.md");
const results = {};

async function editing(workload) {
  results[workload.name] = await measureEditing(workload);
  return editingTable(workload, results[workload.name]);
}

const PARTS = {
  plain: () => editing(plain),
  typed: () => editing(typed),
  shell: shellTable,
  sizes: sizeTable,
  limits: limitsTable,
};

function describeMachine() {
  const tools = ["eslint", "prettier", "typescript-eslint", "eslint_d", "@fsouza/prettierd"].map(
    (name) =>
      `${name} ${JSON.parse(fs.readFileSync(join(PACKAGES, name, "package.json"))).version}`,
  );
  const vim = /\d+\.\d+/.exec(execFileSync("vim", ["--version"], { encoding: "utf8" }))[0];
  return `Linux, ${availableParallelism()} cores, Node ${process.versions.node}, Vim ${vim}, ${tools.join(", ")}.`;
}

async function save(blocks) {
  const figures = `<!-- figures -->\n\n${blocks.join("\n\n")}\n\n<!-- end -->`;
  const page = fs
    .readFileSync(PAGE, "utf8")
    .replace(/<!-- figures -->[^]*<!-- end -->/, () => figures);
  fs.writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  fs.writeFileSync(join(ROOT, "docs/performance.svg"), drawChart(results));
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { save: { type: "boolean" } },
  });
  const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
  if (names.some((name) => !(name in PARTS)) || (values.save && positionals.length > 0)) {
    throw new Error(`Usage: npm run bench -- [--save | ${Object.keys(PARTS).join(" ")}]`);
  }
  const blocks = [describeMachine()];
  console.log(`${blocks[0]}\nTimes are medians, with the 95th percentile in brackets.\n`);
  for (const name of names) {
    blocks.push(await PARTS[name]());
    console.log(await format(blocks.at(-1), { parser: "markdown" }));
  }
  if (values.save) await save(blocks);
}

main();
