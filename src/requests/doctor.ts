// The report behind `keg doctor`, :KegInfo and :checkhealth. It really runs the tools.
import { dirname } from "node:path";
import { version } from "../../package.json";
import { toErrorBody } from "../failure";
import { loggedMisses } from "../log";
import { exists, readIfPresent, realPath } from "../project/directories";
import { findListing } from "../project/listed";
import type { Served } from "../project/target";
import type { Finding, Section, Status } from "../protocol/private";
import type { RequestOf, Results } from "../protocol/requests";
import type { EditorSpec, Impurity } from "../protocol/worker";
import { chooseNode } from "../scheduler/nodes";
import { forVim } from "../text/vim-buffer";
import { TOOLS } from "../tools";
import { type Context, type Document, findTarget } from "../tools/context";
import type { Tool } from "../tools/tool";
import { findFormatters } from "./format";
import { lint } from "./lint";

const MISSES_SHOWN = 10;
const LABELS = { ok: "ok   ", info: "note ", error: "ERROR" } as const;

/** The first entry that matches the error applies. */
const ADVICE: [RegExp, string][] = [
  [/Cannot find (module|package)|Failed to load|^Run `/, "Install the project's packages."],
  [/^\/.* fails in \/|^Node could not|needs Node/, "Make `node --version` work in that directory."],
  [/KEG_TIMEOUT/, "Look for a rule or plugin that hangs, or raise KEG_TIMEOUT."],
  [/out of memory/, "Give Node more, with NODE_OPTIONS=--max-old-space-size=8192."],
  [/^The rule /, "Mend, update or turn off that rule."],
  [
    /./,
    "Mend the config, or the file that is named. The project's own command should fail in the same way.",
  ],
];

const ok = (text: string): Finding => ({ level: "ok", text });
const info = (text: string): Finding => ({ level: "info", text });

const doesNotRun = (reason: string): Finding => info(`Does not run here. ${reason}`);

function toFinding(error: unknown): Finding {
  const { kind, message: text, detail } = toErrorBody(error);
  if (kind === "untrusted") return doesNotRun(text);
  if (kind === "syntax") return { level: "error", text, advice: "Mend the file's syntax." };
  const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
  return { level: "error", text, detail, advice: `${advice} keg needs no restart.` };
}

function describeSpec({ title, install, config, cwd, flags }: EditorSpec): Finding[] {
  const name = `${title} ${install.version ?? ""}`.trim();
  const whose = install.owner ? "the project's own" : "keg's own, as the project has none";
  return [
    ok(`${name}, ${whose}: ${install.directory ?? install.pnp}`),
    ok(`Config: ${config ?? "none, so the defaults"}`),
    ok(`Runs in: ${cwd}`),
    ...(flags.length > 0 ? [ok(`Flags: ${flags.join(" ")}`)] : []),
  ];
}

/** What makes this setup slower than it could be, and the way out where there is one. */
function describeCosts(tool: Tool, impurities: Impurity[]): Finding[] {
  const namesOf = (kind: Impurity["kind"]): string[] => [
    ...new Set(
      impurities.filter((each) => each.kind === kind && !each.reason).map(({ name }) => name),
    ),
  ];
  const what = tool.linter ? "shell run, list and save that it can fix" : "format";
  const cost = `Each ${what} takes a new worker, and single files' answers are not stored.`;
  const undeclared = namesOf("undeclared");
  const line = `"keg": { "stateless": ${JSON.stringify(undeclared).replaceAll('","', '", "')} }`;
  const advice = `If it keeps nothing from one file to the next, say so in package.json: ${line}`;
  const text = `Not declared stateless: ${undeclared.join(", ")}. ${cost}`;
  return [
    ...(undeclared.length > 0 ? [{ ...info(text), advice }] : []),
    ...[...new Set(impurities.flatMap(({ reason }) => reason ?? []))].map((reason) => {
      const names = impurities.filter((each) => each.reason === reason).map(({ name }) => name);
      return info(`Known to keep state: ${names.join(", ")}. ${reason} ${cost}`);
    }),
    ...namesOf("untracked").map((name) =>
      info(`keg cannot follow ${name}, so each save and shell run starts a new worker.`),
    ),
    ...namesOf("hook").map((name) =>
      info(
        `keg's hook on ${name} does not fire in this Node, so each request starts a new worker.`,
      ),
    ),
  ];
}

/** Gives which line of which file ignores the file, if the worker knows. */
async function* examineWorker(
  tool: Tool,
  context: Context,
  { spec, file }: Served,
  document: Document,
): AsyncGenerator<Finding, string | undefined, void> {
  const listing = spec.install.owner ? undefined : findListing(spec.program, dirname(file));
  if (listing) yield info(`${listing.message} keg's own fits that range.`);

  const { path, standsIn } = await chooseNode({ node: context.node, env: context.env, spec });
  const source = { file, text: document.text };
  const setup = await context.pool.call(spec, "describe", source, context);
  yield ok(`Node ${setup.node}: ${path}`);
  if (standsIn) yield info(`${standsIn} keg's own Node stands in.`);
  if (setup.options) yield ok(`Options: ${setup.options}`);
  yield* setup.notes?.map(info) ?? [];
  if (setup.whyNotStored) yield info(`Answers are not stored: ${setup.whyNotStored}.`);
  yield* describeCosts(tool, setup.impurities ?? []);
  for (const { name, version } of setup.unsupported ?? []) {
    yield info(
      `keg's adapter does not fit ${name} ${version}, so a change to what it has read reloads the setup.`,
    );
  }
  return setup.whyIgnored;
}

async function* examine(
  tool: Tool,
  context: Context,
  document: Document,
): AsyncGenerator<Finding, void, void> {
  const target = findTarget(tool, context, document.file);
  if ("skipped" in target) return yield doesNotRun(target.skipped);
  yield* describeSpec(target.spec);
  yield* target.notes?.map(info) ?? [];
  const whyIgnored = tool.server
    ? (await tool.whyNotCovered(context, target, {}))?.skipped
    : yield* examineWorker(tool, context, target, document);

  const all = tool.formatter ? findFormatters(context, document.file, TOOLS).candidates : [];
  const [first] = all;
  const unused = !all.some((each) => each.tool === tool) && tool.formatter?.whyUnused?.(target);
  const takesOver =
    first &&
    first.tool !== tool &&
    !(await first.tool.whyNotCovered(context, first.target, { role: "formatter" }));
  if (unused) {
    yield info(unused);
  } else if (takesOver) {
    yield info(`It does not format this file, since the project prefers ${first.tool.name}.`);
  } else if (tool.formatter) {
    const { text, notes } = await tool.formatter.format(context, target, document);
    const verdict = text === document.text ? "It finds the text formatted." : "It would reformat.";
    yield notes[0] ? info(notes[0]) : ok(verdict);
  }

  if (!tool.linter) return;
  const { problems, skipped } = await lint(context, document, [tool]);
  const fatal = problems.find((problem) => problem.fatal);
  if (skipped || (tool.server && whyIgnored)) yield info(whyIgnored ?? skipped ?? "");
  else if (!fatal)
    yield ok(`It finds ${problems.length} problem${problems.length === 1 ? "" : "s"}.`);
  else {
    const advice = "Mend the file's syntax, or the parser's options in the config.";
    yield { level: "error", text: fatal.message, advice };
  }
}

async function sectionOf(tool: Tool, context: Context, document: Document): Promise<Section> {
  const findings: Finding[] = [];
  try {
    for await (const finding of examine(tool, context, document)) findings.push(finding);
  } catch (error) {
    findings.push(toFinding(error));
  }
  return { title: tool.name, findings };
}

function findingLines({ level, text, advice, detail }: Finding): string[] {
  const [first, ...rest] = text.split("\n");
  const more = [...rest, ...(advice ? [advice] : []), ...(detail?.split("\n") ?? [])];
  return [`  ${LABELS[level]} ${first}`, ...more.map((line) => `        ${line}`.trimEnd())];
}

function reportLines(sections: Section[]): string[] {
  return sections
    .flatMap(({ title, findings }) => ["", title, ...findings.flatMap(findingLines)])
    .slice(1);
}

export async function doctor(
  context: Context,
  { file, language, text = readIfPresent(file) ?? "" }: RequestOf<"doctor">,
  { pid, socket, log }: Status,
): Promise<Results["doctor"]> {
  const document = { file, language, text };
  const findings = [
    exists(file) ? ok(`File: ${file}`) : info(`File, not on disk: ${file}`),
    ok(`Daemon ${pid}: ${socket}`),
    ok(`Log: ${log}`),
  ];
  const sections = [
    { title: `keg ${version}`, findings },
    ...(await Promise.all(TOOLS.map((tool) => sectionOf(tool, context, document)))),
  ];
  const replaced = context.pool.replacements.describe(realPath(file)).map(info);
  if (replaced.length > 0)
    sections.push({ title: "Reloads and new workers lately", findings: replaced });
  const misses = loggedMisses(log).slice(-MISSES_SHOWN).map(info);
  if (misses.length > 0) sections.push({ title: "Not fixed as Vim quit", findings: misses });
  return { sections, lines: reportLines(sections).map(forVim) };
}
