// Every version of ESLint lints one text in one synchronous call, `Linter#verify`. What happens
// inside it is linting; all that happens outside it is setup.
import { relative } from "node:path";
import type { Linter } from "eslint";
import { Failure, headline, messageOf } from "../../../failure";
import { type Freshness, hasProjectError } from "../../../freshness/freshness";
import { currentScope } from "../../../freshness/readers";
import { placeOf } from "../../../worker/error-place";
import { send } from "../../../worker/link";
import { bypassingHooks } from "../../../hooks/file-system";
import { afterLoad } from "../../../hooks/modules";
import { wrap } from "../../../hooks/wrap";
import type { RuleDocs } from "../../../protocol/public";
import type { FileText } from "../../../protocol/worker";
import type { StoredLints } from "./stored-lints";
import { detailOf } from "../../../worker/service";
import { ConfigRules } from "./config-rules";
import { toRuleDocs } from "./engine";
import { hasDirectives, skipsInFixPass } from "./fix-pass";
import { type Part, UndeclaredCode } from "./undeclared";

type VerifyOptions = Record<string, unknown> & {
  filename?: string;
  ruleFilter?: (rule: { ruleId: string }) => boolean;
};
type Messages = Linter.LintMessage[];
type Verify = (text: unknown, config: unknown, options?: VerifyOptions) => Messages;

type WithSuppressed = { getSuppressedMessages?: () => Linter.LintMessage[] };

const LINTER_FILE = /\/eslint\d*\/lib\/(linter\/)?linter\.js$/;

/** Calls `adjust` for each copy of ESLint as it loads. Old versions export the class itself. */
export function withLinterPrototype(adjust: (prototype: unknown) => void): void {
  afterLoad(LINTER_FILE, (module) => {
    const exports = module.exports as typeof Linter & { Linter?: typeof Linter };
    adjust((exports.Linter ?? exports).prototype);
  });
}

/** A look into the next lints: options to add, and a callback for the linter after each. */
export interface Probe {
  options: VerifyOptions;
  after(linter: Linter): void;
  /** It is only for what it loads, so no undeclared code may run. */
  isRehearsal?: boolean;
}

function parserServicesOf(linter: Linter): { program?: unknown } | undefined {
  return linter.getSourceCode()?.parserServices as { program?: unknown } | undefined;
}

export class LinterHook {
  probe?: Probe;
  /** Set while lints are only for their fixes. */
  isFixPass = false;
  hasMetFile = false;
  /** How often something has been printed during lints. A lint that prints is not stored. */
  prints = 0;
  onFile?: (file: string, hasMessages: boolean) => void;
  readonly #undeclared: UndeclaredCode;
  readonly #whollyLinted = new Set<string>();
  /** What the last lint threw, to tell a failing rule from a failing setup. */
  #thrown: unknown;

  constructor(
    readonly freshness: Freshness,
    readonly stored: StoredLints,
    /** Whether the current request has any flags for ESLint. */
    public hasFlags: boolean,
  ) {
    // Otherwise, under CI=true, typescript-eslint lints the file on disk rather than the text.
    bypassingHooks(() => (process.env.TSESTREE_SINGLE_RUN = "false"));
    this.#undeclared = new UndeclaredCode(freshness);
    freshness.onReload.push(() => {
      this.hasMetFile = false;
      this.#whollyLinted.clear();
    });
    withLinterPrototype((prototype) => this.#wrap(prototype as { verify: Verify }));
    // Node prints a warning only after the lint has ended.
    wrap(process, "emitWarning", (call, args) => {
      if (currentScope().isLinting) this.prints++;
      return call(...args);
    });
  }

  /** A rule that throws on one text leaves the worker fit for the next. */
  asFailure(error: unknown): unknown {
    if (error !== this.#thrown || /Cannot find (module|package)/.test(messageOf(error)))
      return error;
    const rule = (error as { ruleId?: string }).ruleId;
    const subject = rule ? `The rule ${rule} failed` : "ESLint failed";
    // A rule may load a module only as it runs.
    const place = error instanceof SyntaxError ? placeOf(error) : undefined;
    const culprit = place ? ` with ${relative(".", place.file)}:${place.line}` : "";
    return new Failure(
      "tool",
      `${subject}${culprit}: ${headline(messageOf(error))}`,
      detailOf(error),
    );
  }

  #wrap(prototype: { verify: Verify }): void {
    const { verify } = prototype;
    const lint = (linter: Linter, ...[text, config, options]: Parameters<Verify>): Messages => {
      const file = options?.filename;
      // Some rules run a linter of their own.
      if (currentScope().isLinting || typeof text !== "string" || file === undefined) {
        return verify.call(linter, text, config, options);
      }
      this.hasMetFile = true;
      Reflect.deleteProperty(linter, "getSuppressedMessages");
      try {
        const messages = this.#lint(linter, { file, text }, config, options ?? {}, (each) =>
          verify.call(linter, text, config, each),
        );
        this.probe?.after(linter);
        this.onFile?.(file, messages.length > 0);
        return messages;
      } catch (error) {
        this.#thrown = error;
        this.#whollyLinted.delete(file);
        throw error;
      }
    };
    prototype.verify = function (this: Linter, ...args) {
      return lint(this, ...args);
    };
  }

  #lint(
    linter: Linter & WithSuppressed,
    source: FileText,
    config: unknown,
    options: VerifyOptions,
    verify: (options: VerifyOptions) => Messages,
  ): Messages {
    const { freshness, stored, probe, prints } = this;
    const rules = new ConfigRules(config, source.file, linter);
    const undeclared = (): Part[] => this.#undeclared.in(source, rules, options.preprocess);
    const parts = undeclared();
    const skips = this.#skipsOf(source, rules, parts, options);
    if (skips === "all" || (!probe?.isRehearsal && !this.#admit(parts, source))) return [];

    const isStorable = !probe && !options.stats && parts.length === 0 && !freshness.isAnswerLost;
    const question = { ...source, variant: isStorable ? rules.variantWith(options) : "" };
    const found = isStorable && stored.find(question);
    if (found) {
      linter.getSuppressedMessages = () => found.suppressed;
      return found.messages;
    }

    const all = { ...options, ...probe?.options };
    const { ruleFilter } = all;
    if (skips) all.ruleFilter = (rule) => !skips(rule.ruleId) && (ruleFilter?.(rule) ?? true);
    const hasProgram = (): boolean => Boolean(parserServicesOf(linter)?.program);
    const messages = freshness.lint({ ...source, hasProgram }, () => {
      send({ event: "loading", loading: false });
      return verify(all);
    });
    if (!freshness.isAnswerLost)
      this.#undeclared.noteParserServices(source.file, parserServicesOf(linter));
    // The lint may have loaded more code, such as a resolver.
    const late = undeclared().filter(({ rule }) => rule === undefined);
    if (!this.#admit(late, source) || skips || probe || freshness.isAnswerLost) return messages;
    this.#whollyLinted.add(source.file);
    if (isStorable && late.length === 0 && prints === this.prints && !hasProjectError(messages)) {
      const suppressed = linter.getSuppressedMessages?.() ?? [];
      const docs = rules.flat && !this.hasFlags ? docsOf(messages, rules) : undefined;
      stored.keep(question, { messages, suppressed, docs });
    }
    return messages;
  }

  /** A rule without a fix bears on a fix only through a directive, which may turn out unused. */
  #admit(parts: Part[], { text }: FileText): boolean {
    // A remembered lint may serve as the first pass of a fix.
    const isForFixes = this.isFixPass || !this.freshness.request.session;
    const bears = ({ canFix }: Part): boolean => !isForFixes || canFix || hasDirectives(text);
    return parts.every((part) => this.freshness.admit(part.doubt, bears(part)));
  }

  /** The rules that this lint leaves out. ESLint passes a filter if it can take one. */
  #skipsOf(
    { file, text }: FileText,
    rules: ConfigRules,
    parts: Part[],
    { ruleFilter }: VerifyOptions,
  ): ((rule: string) => boolean) | "all" | undefined {
    if (this.probe?.isRehearsal && parts.length > 0) {
      const names = parts.map(({ rule }) => rule);
      return ruleFilter && !names.includes(undefined) ? (rule) => names.includes(rule) : "all";
    }
    // Only a whole lint shows that no rule fails on this file, which would stop `eslint --fix`.
    const isShort = this.isFixPass && parts.length === 0 && this.#whollyLinted.has(file);
    return isShort ? skipsInFixPass(text, rules) : undefined;
  }
}

function docsOf(messages: Messages, rules: ConfigRules): Record<string, RuleDocs> {
  const names = messages.flatMap(({ ruleId }) => ruleId ?? []);
  return Object.fromEntries(
    names.map((rule) => [rule, toRuleDocs(rules.definitionOf(rule)?.meta)]),
  );
}
