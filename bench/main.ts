import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { ROOT } from "../test/support/project";
import { drawChart } from "./chart";
import { cliffsTable } from "./cliffs";
import { editingTable, measureEditing } from "./editing";
import { auditTable, everydayTable } from "./everyday";
import { growthTable, projectTable } from "./project";
import { safetyTable } from "./safety";
import { limitsTable, sizeTable } from "./scale";
import { shellTable } from "./shell";
import { toolsTable } from "./tools";
import { PACKAGES, heavy, plain, typed } from "./workloads";

const PAGE = join(ROOT, "docs/performance.md");

const PARTS = {
  heavy: async () => editingTable(heavy, await measureEditing(heavy)),
  plain: async () => editingTable(plain, await measureEditing(plain)),
  typed: async () => editingTable(typed, await measureEditing(typed)),
  tools: toolsTable,
  shell: shellTable,
  project: projectTable,
  growth: growthTable,
  cliffs: cliffsTable,
  sizes: sizeTable,
  limits: limitsTable,
  safety: safetyTable,
  everyday: everydayTable,
  audit: auditTable,
};

/** The audit's takes an hour. */
const USUAL_PARTS = Object.keys(PARTS).filter((name) => name !== "audit");

function describeMachine() {
  const tools = ["eslint", "prettier", "typescript-eslint", "eslint_d", "@fsouza/prettierd"].map(
    (name) =>
      `${name} ${JSON.parse(fs.readFileSync(join(PACKAGES, name, "package.json"))).version}`,
  );
  const vim = /\d+\.\d+/.exec(execFileSync("vim", ["--version"], { encoding: "utf8" }))[0];
  return `Linux, ${availableParallelism()} cores, Node ${process.versions.node}, Vim ${vim}, ${tools.join(", ")}.`;
}

/** Each part has a place of its own on the page, and the chart is drawn from the page. */
async function save(name, content) {
  const place = new RegExp(`(?<=<!-- ${name} -->\\n)[^]*?(?=<!-- )`);
  const page = fs.readFileSync(PAGE, "utf8").replace(place, () => `\n${content}\n\n`);
  fs.writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  fs.writeFileSync(join(ROOT, "docs/performance.svg"), drawChart(page));
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { save: { type: "boolean" } },
  });
  const names = positionals.length > 0 ? positionals : USUAL_PARTS;
  if (names.some((name) => !(name in PARTS))) {
    throw new Error(`Usage: npm run bench -- [--save] [${Object.keys(PARTS).join(" ")}]`);
  }
  console.log(`${describeMachine()}\nTimes are medians, with the 95th percentile in brackets.\n`);
  if (values.save) await save("machine", describeMachine());
  for (const name of names) {
    const content = await PARTS[name]();
    console.log(await format(content, { parser: "markdown" }));
    if (values.save) await save(name, content);
  }
}

main();
