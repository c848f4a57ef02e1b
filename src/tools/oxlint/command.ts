// Asks oxlint's own command what its server cannot tell. It also lints saved files, since it does so
// in parallel and loads types once.
import { resolve } from "node:path";
import { readSource } from "../../project/directories";
import type { LintResult } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import type { Caller } from "../../scheduler/job";
import { ServerDocument } from "../../servers/document";
import { failureOf, runCommand } from "../../servers/tool-process";
import type { Context } from "../context";
import type { Survey } from "../surveys";

interface Entry {
  filename: string;
  message: string;
  help?: string;
  code?: string;
  url?: string;
  severity: "error" | "warning" | "advice";
  labels?: { span: { offset: number; length: number } }[];
}

interface Report {
  diagnostics: Entry[];
  number_of_files: number;
}

const SEVERITIES = { error: 2, warning: 1, advice: 0 } as const;

/** Throws if the setup is broken. */
export async function reportOn(
  context: Context,
  spec: EditorSpec,
  paths: string[],
): Promise<Report> {
  const args = [...spec.flags, "--format=json", ...paths];
  const { stdout, stderr } = await runCommand(context, spec, args);
  try {
    // A plugin may have printed something first, and so does oxlint if it finds no file.
    return JSON.parse(stdout.slice(stdout.indexOf('{ "diagnostics":'))) as Report;
  } catch {
    throw failureOf("tool", spec, `${stdout}\n${stderr}`.replace(/\.\n+\s*[x×] /, ":\n"));
  }
}

/** The config that the flags amount to. What it prints of a project's own config is not complete. */
export async function printConfig(caller: Caller, spec: EditorSpec): Promise<string> {
  const { code, stdout, stderr } = await runCommand(caller, spec, [
    ...spec.flags,
    "--print-config",
  ]);
  if (code !== 0) throw failureOf("tool", spec, `${stdout}\n${stderr}`);
  return stdout;
}

function resultOf(file: string, entries: Entry[]): { text: string; result: LintResult } {
  const text = readSource(file);
  const [document, bytes] = [new ServerDocument("oxlint", file, text), Buffer.from(text)];
  const offsetOf = (byte: number): number =>
    bytes.length === text.length ? byte : bytes.toString("utf8", 0, byte).length;
  const result: LintResult = { problems: [], rules: {} };
  for (const { message, help, code, url, severity, labels } of entries) {
    const { offset, length } = labels?.[0]?.span ?? { offset: 0, length: 0 };
    result.problems.push({
      ruleId: code || null,
      severity: SEVERITIES[severity],
      message: help ? `${message}\nhelp: ${help}` : message,
      ...document.placeOf([offsetOf(offset), offsetOf(offset + length)]),
      source: "oxlint",
    });
    if (code && url) result.rules[code] = { url };
  }
  return { text, result };
}

export async function survey(context: Context, spec: EditorSpec, paths: string[]): Promise<Survey> {
  const report = await reportOn(context, spec, paths);
  const byFile = new Map<string, Entry[]>();
  for (const entry of report.diagnostics) {
    const file = resolve(spec.cwd, entry.filename);
    if (!byFile.get(file)?.push(entry)) byFile.set(file, [entry]);
  }
  const resultFor = (file: string): ReturnType<typeof resultOf> =>
    resultOf(file, byFile.get(file) ?? []);
  return { files: [...byFile.keys()], total: report.number_of_files, resultFor };
}
