// `keg ast`, `keg query` and `keg new-rule`.
import { relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ask, caller } from "../client/daemon";
import { Failure, messageOf } from "../failure";
import { EXIT, readTextFile } from "../io";
import type { AstNode, AstRow } from "../protocol/private";
import { withSignalsDeferred } from "../write/commit";
import { newRule } from "./new-rule/scaffold";

function usage(line: string): Failure {
  return new Failure("request", `Usage: keg ${line}`);
}

function inOrder(node: AstNode): AstNode[] {
  return [node, ...node.children.flatMap(inOrder)];
}

/** The innermost node at a line and byte column. Vue's template lies outside its program. */
function indexAt(rows: AstRow[], line: number, column: number): number {
  const compare = (lnum = 0, col = 0): number => lnum - line || col - column;
  return rows.findLastIndex(
    (row) => compare(row.lnum, row.col) <= 0 && compare(row.end_lnum, row.end_col) >= 0,
  );
}

/** A node's ancestors, itself and all below it. */
function branchAt(rows: AstRow[], index: number): AstRow[] {
  const depth = rows[index]?.depth ?? 0;
  const before = rows.slice(0, index);
  const above = Array.from({ length: depth }, (_, level) =>
    before.findLast((row) => row.depth === level),
  );
  const next = rows.findIndex((row, other) => other > index && row.depth <= depth);
  return [...above.filter((row) => !!row), ...rows.slice(index, next < 0 ? undefined : next)];
}

export async function ast(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { at: { type: "string" }, json: { type: "boolean" } },
  });
  const [file, ...others] = positionals;
  if (file === undefined || others.length > 0 || !/^\d+:\d+$/.test(values.at ?? "1:1")) {
    throw usage("ast FILE [--at LINE:COL] [--json]");
  }
  const document = { file: resolve(file), text: readTextFile(file), withTree: values.json };
  const { rows, tree } = await ask("ast", { ...caller(), ...document });
  const [line, column = 1] = values.at?.split(":").map(Number) ?? [];
  const index = line === undefined ? 0 : indexAt(rows, line, column);
  if (index < 0) throw new Failure("request", `No node is at ${values.at}.`);

  const toLine = ({ depth, text, lnum, col }: AstRow): string =>
    `${"  ".repeat(depth)}${text}  ${lnum}:${col}`;
  console.log(
    tree ? JSON.stringify(inOrder(tree)[index]) : branchAt(rows, index).map(toLine).join("\n"),
  );
  return EXIT.done;
}

export async function query(args: string[]): Promise<number> {
  const [selector, ...paths] = parseArgs({ args, allowPositionals: true }).positionals;
  if (selector === undefined) throw usage("query SELECTOR PATH...");
  const { items, failures } = await ask("query", {
    ...caller(),
    selector,
    paths: (paths.length > 0 ? paths : ["."]).map((path) => resolve(path)),
  });
  const lines = items.map(
    ({ filename = "", lnum, col, text }) => `${relative(".", filename)}:${lnum}:${col}: ${text}\n`,
  );
  process.stdout.write(lines.join(""));
  for (const failure of failures) console.error(`keg: ${failure}`);
  return failures.length > 0 ? EXIT.failure : EXIT.done;
}

export async function scaffold(args: string[]): Promise<number> {
  const [name, ...others] = args;
  if (name === undefined || others.length > 0) throw usage("new-rule NAME");
  try {
    const { files, instructions } = await withSignalsDeferred(() => newRule(name, process.cwd()));
    const created = files.map((file) => `Created ${relative(".", file)}\n`);
    console.log(`${created.join("")}\n${instructions}`);
    return EXIT.done;
  } catch (error) {
    throw new Failure("request", messageOf(error));
  }
}
