// Lints and fixes one text, in oxlint's language server.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CodeAction, Diagnostic } from "vscode-languageserver";
import { exists } from "../../project/directories";
import type { Served } from "../../project/target";
import type { LintResult, Problem } from "../../protocol/public";
import type { Caller } from "../../scheduler/job";
import { ServerDocument, docsOf } from "../../servers/document";
import type { Server, ServerKind } from "../../servers/server";
import { failureOf } from "../../servers/tool-process";
import { type Context, useServer } from "../context";
import { LOGS_WARNINGS, initialize, warningOf, whileOpen } from "../oxc";
import { valuesOf } from "../script-flags";
import type { FixResult } from "../tool";
import { printConfig, reportOn } from "./command";
import { FLAGS, choosesRules } from "./find";

const HINT = 4;
const DISABLES = /^Disable (\S+) for this (line|whole file)$/;

/** The server has no setting for the flags that choose rules, but it takes them as a config. */
async function configOfFlags(server: Server, caller: Caller): Promise<string | undefined> {
  const { spec } = server;
  if (spec.config || !spec.flags.some(choosesRules)) return undefined;
  const printed = await printConfig(caller, spec);
  const directory = mkdtempSync(join(tmpdir(), "keg-"));
  void server.process.exited.then(() => rmSync(directory, { recursive: true, force: true }));
  writeFileSync(join(directory, "oxlintrc.json"), printed);
  return join(directory, "oxlintrc.json");
}

export const SERVER: ServerKind = {
  args: ["--lsp"],
  env: LOGS_WARNINGS,
  setupFiles: /^(\.oxlintrc|oxlint\.config|tsconfig|package\.json$|\.(git|eslint)ignore$)/,
  async initialize(server, caller) {
    const flags = valuesOf(server.spec.flags, FLAGS);
    const severity = flags["report-unused-disable-directives-severity"];
    const warns = flags["report-unused-disable-directives"] && "warn";
    return initialize(server, {
      configPath: flags.config ?? (await configOfFlags(server, caller)),
      tsConfigPath: flags.tsconfig,
      typeAware: flags["type-aware"],
      typeCheck: flags["type-check"],
      disableNestedConfig: flags["disable-nested-config"],
      unusedDisableDirectives:
        { error: "deny", off: "allow" }[String(severity)] ?? severity ?? warns,
      // These are the fixes of `oxlint --fix`. Some versions would apply suggestions with them.
      fixKind: "safe_fix",
    });
  },
};

/** The servers whose warning was about something that the command does not mind. */
const excused = new WeakSet<Server>();

async function checkSetup(context: Context, server: Server, file: string): Promise<void> {
  const warning = excused.has(server) ? undefined : await warningOf(server);
  if (warning === undefined) return;
  if (!exists(file)) throw failureOf("tool", server.spec, warning);
  await reportOn(context, server.spec, [file]);
  excused.add(server);
}

function withDiagnostics<T>(
  context: Context,
  target: Served,
  text: string,
  work: (
    document: ServerDocument,
    diagnostics: Diagnostic[],
    actions: (kind: string) => Promise<CodeAction[]>,
  ) => Promise<T>,
): Promise<T> {
  const document = new ServerDocument(target.spec.title, target.file, text);
  const textDocument = { uri: document.uri };
  return useServer(context, target, SERVER, (server) =>
    whileOpen(server, document, async () => {
      const { items } = await server.ask<{ items: Diagnostic[] }>("textDocument/diagnostic", {
        textDocument,
      });
      await checkSetup(context, server, target.file);
      const actions = async (kind: string): Promise<CodeAction[]> =>
        (await server.ask<CodeAction[] | null>("textDocument/codeAction", {
          textDocument,
          range: document.whole,
          context: { diagnostics: [], only: [kind] },
        })) ?? [];
      // A hint only repeats a label of another diagnostic.
      const diagnostics = items.filter(({ severity, code }) => severity !== HINT || code);
      return work(document, diagnostics, actions);
    }),
  );
}

/**
 * An action does not name its problem. They come in the problems' order: each one's fix, if it has
 * any, and then its two disable comments, which name its rule.
 */
function addFixes(document: ServerDocument, problems: Problem[], actions: CodeAction[]): void {
  let [next, fix]: [number, CodeAction | undefined] = [0, undefined];
  for (const action of actions) {
    const [, rule, scope] = DISABLES.exec(action.title) ?? [];
    if (!rule) fix ??= action;
    const name = `(${rule?.replace(/.*\//, "")})`;
    while (rule && problems[next] && !problems[next]?.ruleId?.endsWith(name)) next++;
    const problem = rule && problems[next];
    if (!problem) continue;
    const key = scope === "line" ? "line" : "file";
    problem.disable = { ...problem.disable, [key]: document.fixOf(action) };
    problem.fix ??= document.fixOf(fix);
    if (key === "file") [next, fix] = [next + 1, undefined];
  }
}

export function lint(context: Context, target: Served, text: string): Promise<LintResult> {
  return withDiagnostics(context, target, text, async (document, diagnostics, actions) => {
    const problems = diagnostics.map((each) => document.problemOf(each));
    if (context.withFixes) addFixes(document, problems, await actions("quickfix"));
    return { problems, rules: docsOf(diagnostics) };
  });
}

/** `oxlint --fix` makes one pass. */
export function fix(context: Context, target: Served, text: string): Promise<FixResult> {
  return withDiagnostics(context, target, text, async (document, diagnostics, actions) => {
    if (diagnostics.length === 0) return {};
    const [all] = await actions("source.fixAll.oxc");
    return all ? { text: document.apply(document.editsOf(all), "skip") } : {};
  });
}
