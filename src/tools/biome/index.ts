// Biome, through its language server.
import { resolve } from "node:path";
import type { CodeAction, Diagnostic, TextEdit } from "vscode-languageserver";
import { readIfPresent } from "../../project/directories";
import type { Served, Skipped } from "../../project/target";
import type { LintResult, Problem, TextResult } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import { docsOf } from "../../servers/document";
import { failureOf, runCommand } from "../../servers/tool-process";
import { choosingFixes } from "../chosen-fixes";
import type { Context } from "../context";
import { type Survey, surveying } from "../surveys";
import type { FixResult, Formatter, Tool } from "../tool";
import { findBiome } from "./find";
import { type OpenDocument, SERVER, isCalled, withDocument } from "./server";

const NOT_LINTED = "Biome ignores it, or does not lint it.";
const NOT_FORMATTED = "Biome ignores it, or does not format it.";

function whyNotLinted({ features, server }: OpenDocument): Skipped | undefined {
  if (!isCalled(server.spec, "check", "lint"))
    return { skipped: "The scripts use Biome only to format.", isUnused: true };
  return features.some((each) => each !== "format") ? undefined : { skipped: NOT_LINTED };
}

function problemOf(document: OpenDocument, diagnostic: Diagnostic): Problem {
  const problem = document.problemOf(diagnostic);
  if (problem.ruleId === "parse") return { ...problem, ruleId: null, fatal: true };
  // The server takes an assist for advice, but `biome check` fails on it.
  return problem.ruleId?.startsWith("assist/") ? { ...problem, severity: 2 } : problem;
}

async function addFixes(
  document: OpenDocument,
  diagnostic: Diagnostic,
  problem: Problem,
): Promise<void> {
  const params = { range: diagnostic.range, context: { diagnostics: [diagnostic] } };
  const name = problem.ruleId?.replace(/.*\//, "") ?? "\0";
  for (const action of (await document.ask<CodeAction[]>("codeAction", params)) ?? []) {
    const { kind = "", title, isPreferred } = action;
    const isOwn = new RegExp(`\\b${name}\\b`).test(`${kind} ${title}`);
    const fix = isOwn ? document.fixOf(action) : undefined;
    if (!fix) continue;
    const scope = /suppressRule\.(inline|topLevel)/.exec(kind)?.[1];
    if (scope)
      problem.disable = { [scope === "inline" ? "line" : "file"]: fix, ...problem.disable };
    else if (isPreferred) problem.fix ??= fix;
    else problem.suggestions ??= [{ desc: title, fix }];
  }
}

function lint(context: Context, target: Served, text: string): Promise<LintResult> {
  return withDocument(context, target, text, async (document) => {
    const why = whyNotLinted(document);
    if (why) return { problems: [], rules: {}, ...why };
    const diagnostics = (await document.diagnostics()).filter(
      ({ code }) => isCalled(target.spec, "check") || !String(code).startsWith("assist/"),
    );
    const problems = [];
    for (const diagnostic of diagnostics) {
      const problem = problemOf(document, diagnostic);
      if (context.withFixes && problem.ruleId) await addFixes(document, diagnostic, problem);
      problems.push(problem);
    }
    return { problems, rules: docsOf(diagnostics) };
  });
}

/** Biome's server would fix a text that does not parse, and says nothing if it cannot format one. */
async function syntaxErrorIn(document: OpenDocument): Promise<Problem | undefined> {
  const { errors } = await document.askWorkspace<{ errors: number }>("pull_diagnostics", {
    categories: ["syntax"],
    pullCodeActions: false,
  });
  const all = errors > 0 && document.features.some((each) => each !== "format");
  const problems = all
    ? (await document.diagnostics()).map((each) => problemOf(document, each))
    : [];
  const unplaced = {
    ruleId: null,
    severity: 2,
    message: "Biome cannot parse it.",
    line: 1,
  } as const;
  return errors > 0
    ? (problems.find(({ fatal }) => fatal) ?? (all ? undefined : unplaced))
    : undefined;
}

function fixAll(context: Context, target: Served, text: string): Promise<FixResult> {
  return withDocument(context, target, text, async (document) => {
    const skipped = whyNotLinted(document);
    if (skipped) return { skipped };
    const fatal = await syntaxErrorIn(document);
    if (fatal) return { fatal };
    const sorts = isCalled(target.spec, "check") ? ["source.organizeImports.biome"] : [];
    const actions = await document.ask<CodeAction[]>("codeAction", {
      range: document.range([0, 0]),
      context: { diagnostics: [], only: ["source.fixAll.biome", ...sorts] },
    });
    const all = actions?.find(({ kind }) => kind === "source.fixAll.biome");
    return all ? { text: document.apply(document.editsOf(all)) } : {};
  });
}

const format: Formatter["format"] = (context, target, { text }, range) =>
  withDocument(context, target, text, async (document): Promise<TextResult> => {
    if (!document.features.includes("format")) return { text, notes: [NOT_FORMATTED] };
    const options = { tabSize: 2, insertSpaces: true };
    const edits = await document
      .ask<TextEdit[]>(range ? "rangeFormatting" : "formatting", {
        options,
        range: range && document.range(range),
      })
      .catch((error: Error) => error);
    if (Array.isArray(edits) && edits.length > 0) return { text: document.apply(edits), notes: [] };
    const fatal = await syntaxErrorIn(document);
    if (fatal) throw failureOf("syntax", target.spec, fatal.message).at(fatal);
    if (edits instanceof Error) throw edits;
    return { text, notes: [] };
  });

interface Report {
  summary: { changed: number; unchanged: number };
  diagnostics: { location?: { path?: string | { file?: string } } }[];
}

async function survey(context: Context, spec: EditorSpec, paths: string[]): Promise<Survey> {
  const flags = ["--reporter=json", "--max-diagnostics=none", "--no-errors-on-unmatched"];
  const args = ["check", ...spec.flags, ...flags, ...paths];
  const { stdout, stderr } = await runCommand(context, spec, args);
  if (!stdout.startsWith("{")) throw failureOf("tool", spec, stderr);
  const { summary, diagnostics } = JSON.parse(stdout) as Report;
  const names = diagnostics.flatMap(({ location: { path } = {} }) =>
    typeof path === "string" ? path : (path?.file ?? []),
  );
  const files = [...new Set(names.map((name) => resolve(spec.cwd, name)))];
  return { files, total: summary.changed + summary.unchanged };
}

function isInScripts({ spec }: Served): boolean | undefined {
  return spec.subcommands?.length ? isCalled(spec, "check", "format") : undefined;
}

const files = surveying({ find: findBiome, survey });

export const biome: Tool = {
  id: "biome",
  name: "Biome",
  options: {},
  setupFiles: ["biome.json*", ".biome.json*"],
  server: SERVER,
  find: findBiome,
  whyNotCovered: (context, target, { role }) =>
    withDocument(context, target, "", (document) => {
      const ofFormat = document.features.includes("format")
        ? undefined
        : { skipped: NOT_FORMATTED };
      return Promise.resolve(role === "formatter" ? ofFormat : whyNotLinted(document));
    }),
  linter: { source: "Biome", lint, lintFiles: files.lintFiles(lint) },
  fixer: { fix: choosingFixes(lint, fixAll), fixFiles: files.fixFiles },
  formatter: {
    format,
    filesIn: files.filesIn,
    isInScripts,
    whyUnused(target) {
      const { config } = target.spec;
      const isAskedFor = config && readIfPresent(config)?.includes('"formatter"');
      const isUnused = isInScripts(target) === false && !isAskedFor;
      return isUnused ? "The scripts use Biome only to lint." : undefined;
    },
  },
};
