import { type Diagnostic, DiagnosticSeverity, DiagnosticTag, Range } from "vscode-languageserver";
import { toErrorBody } from "../../failure";
import type { Progress } from "../../protocol/private";
import type { LintResult, Problem } from "../../protocol/public";
import type { Activity } from "./activity";
import type { Document } from "./document";
import type { SyntaxErrors } from "./syntax";
import type { Tools } from "./tools";

const { Hint, Information, Warning, Error } = DiagnosticSeverity;
const SEVERITIES = [Information, Warning, Error] as const;
const UNUSED_CODE = /(^|\/)no-(unused-(vars|imports|labels|private-class-members)|unreachable)$/;

export function toDiagnostic(
  document: Pick<Document, "coordinates">,
  { rules }: LintResult,
  problem: Problem,
): Diagnostic {
  const { ruleId, message, severity } = problem;
  const url = rules[ruleId ?? ""]?.url;
  return {
    range: document.coordinates.rangeOf(problem),
    severity: problem.isSuppressed ? Hint : SEVERITIES[severity],
    message,
    source: problem.source ?? "keg",
    code: ruleId ?? undefined,
    codeDescription: url ? { href: url } : undefined,
    tags: UNUSED_CODE.test(ruleId ?? "") ? [DiagnosticTag.Unnecessary] : undefined,
  };
}

/** A broken setup gives one diagnostic. The caller drops the answer if `signal` is aborted. */
export async function diagnose(
  { tools, activity, syntax }: { tools: Tools; activity: Activity; syntax: SyntaxErrors },
  document: Document,
  signal: AbortSignal,
  onPartial?: (diagnostics: Diagnostic[]) => void,
): Promise<Diagnostic[]> {
  const atTop = (severity: DiagnosticSeverity, message = ""): Diagnostic[] => [
    { range: Range.create(0, 0, 0, 0), severity, message, source: "keg" },
  ];
  const diagnosticsOf = (result: LintResult): Diagnostic[] => [
    ...(result.refusal ? atTop(Information, result.refusal) : []),
    ...result.problems.map((problem) => toDiagnostic(document, result, problem)),
  ];
  const onProgress = ({ partial }: Progress): void => {
    activity.notePartial(document);
    onPartial?.(diagnosticsOf(partial as LintResult));
  };
  const end = activity.begin(document);
  try {
    const result = await tools.ask("lint", document, signal, { streams: !!onPartial }, onProgress);
    tools.hasFailed ||= result.hasFailed === true;
    const problems = [...result.problems, ...(await syntax.besides(result, document, signal))];
    const hasFailed = result.hasFailed ?? result.refusal !== undefined;
    end(signal.aborted ? undefined : hasFailed ? "failed" : "ready");
    return diagnosticsOf({ ...result, problems });
  } catch (error) {
    tools.hasFailed ||= !signal.aborted;
    end(signal.aborted ? undefined : "failed");
    return atTop(Error, toErrorBody(error).message);
  }
}
