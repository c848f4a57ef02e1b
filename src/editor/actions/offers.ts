// Makes the quick fixes for the language server and :KegAction, each as the whole new text.
import { headline } from "../../failure";
import type { Problem } from "../../protocol/public";
import type { FileText } from "../../protocol/worker";
import { isSafeChange } from "../../requests/guards";
import { applyFixes } from "../../text/fixes";
import { TOOLS } from "../../tools";
import type { DisableRequest } from "../../tools/tool";
import type { Placed } from "./nearby";
import { withServerComment } from "./server-comments";

export interface Offer {
  title: string;
  text: string;
  problem?: Problem;
  isPreferred?: boolean;
}

export interface Linting {
  /** This must include hidden problems, since a disable comment is tested by causing one. */
  lint: (text: string) => Promise<Problem[]>;
  /** The text with all fixes, or with those of one rule. */
  fix(rule?: string): Promise<string>;
}

interface OfferRequest {
  /** These are all of the file's problems. */
  problems: Problem[];
  /** Offers are made for these problems. */
  near: Placed[];
  wantsFixAll?: boolean;
  breaksAtCr?: boolean;
  /** What Vim read the file as. Other editors do not tell. */
  encoding?: string;
}

type Candidate = Omit<Offer, "text"> & { text: string | undefined };

/** Two problems of one rule would fill the menu with entries that read the same. */
export function nearestOfEachRule(near: Placed[]): Placed[] {
  const seen = new Set<string | null>();
  return near.filter(({ problem }) => !seen.has(problem.ruleId) && seen.add(problem.ruleId));
}

/** A rule may crash on a changed text, which must not cost the other offers. */
export async function orNothing<T>(work: Promise<T> | undefined): Promise<T | undefined> {
  return work?.catch(() => undefined);
}

export async function offersFor(
  source: FileText,
  linting: Linting,
  { problems, near, wantsFixAll, breaksAtCr, encoding }: OfferRequest,
): Promise<Record<"fixes" | "fixAll" | "comments", Offer[]>> {
  const fixable = problems.filter((problem) => problem.fix);

  async function fixesOf({ problem }: Placed): Promise<Candidate[]> {
    const { ruleId, message, fix, suggestions = [] } = problem;
    const suffix = ruleId ? ` (${ruleId})` : "";
    const candidates: Candidate[] = suggestions.map(({ desc, fix }) => ({
      title: headline(desc) + suffix,
      text: applyFixes(source.text, [fix]),
      problem,
    }));
    if (!fix) return candidates;
    const title = `Fix: ${headline(message)}${suffix}`;
    candidates.unshift({ title, text: applyFixes(source.text, [fix]), problem, isPreferred: true });
    if (ruleId && fixable.some((other) => other !== problem && other.ruleId === ruleId)) {
      const text = await orNothing(linting.fix(ruleId));
      candidates.push({ title: `Fix all ${ruleId} problems`, text, problem });
    }
    return candidates;
  }

  /** Looks at the nearest problem's line alone, so that a large selection takes no longer. */
  async function disables(scope: DisableRequest["scope"]): Promise<Candidate[]> {
    const ofRules = near.filter(({ problem }) => problem.ruleId);
    const line = ofRules[0]?.range.start.line;
    if (line === undefined) return [];
    const onLine = ofRules.filter(({ range }) => range.start.line === line);
    const texts = new Map<string, string>();
    for (const { linter } of TOOLS) {
      const own = onLine.filter(({ problem }) => problem.source === linter?.source);
      if (own.length === 0) continue;
      const request = {
        scope,
        line,
        breaksAtCr,
        rules: own.flatMap(({ problem }) => problem.ruleId ?? []),
      };
      const made = await orNothing(linter?.disableComments?.(source, linting.lint, request));
      for (const [rule, text] of made ?? []) texts.set(rule, text);
    }
    for (const { problem } of onLine) {
      const [fix, rule] = [problem.disable?.[scope], problem.ruleId ?? ""];
      if (!fix || texts.has(rule)) continue;
      const text = await orNothing(
        withServerComment({ text: source.text, problems }, fix, rule, linting.lint),
      );
      if (text !== undefined) texts.set(rule, text);
    }
    return onLine.map(({ problem }) => ({
      title: `Disable ${problem.ruleId} for this ${scope}`,
      text: texts.get(problem.ruleId ?? ""),
      problem,
    }));
  }

  const isOffer = (candidate: Candidate): candidate is Offer =>
    candidate.text !== undefined && isSafeChange(source, candidate.text, encoding);

  // Hidden problems are still fixed on save, so an explicit request cannot depend on `fixable`.
  const offersFixAll = wantsFixAll || (near.length > 0 && fixable.length > 0);
  const [fixes, text, ...comments] = await Promise.all([
    Promise.all(near.map(fixesOf)),
    offersFixAll ? orNothing(linting.fix()) : undefined,
    disables("line"),
    disables("file"),
  ]);
  return {
    fixes: fixes.flat().filter(isOffer),
    fixAll: [{ title: "Fix all auto-fixable problems", text }].filter(isOffer),
    comments: comments.flat().filter(isOffer),
  };
}
