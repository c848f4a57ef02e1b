// Every version of ESLint lints one text in one synchronous call, `Linter#verify`. What happens
// inside it is linting; all that happens outside it is setup.
import { relative } from "node:path";
import type { Linter } from "eslint";
import { Failure, headline, messageOf } from "../../../failure";
import type { Freshness } from "../../../freshness/freshness";
import { currentScope } from "../../../freshness/readers";
import type { WorkerContext } from "../../../worker/context";
import { detailOf, placeOf } from "../../../worker/errors";
import { send } from "../../../worker/link";
import { bypassingHooks } from "../../../hooks/file-system";
import { afterLoad } from "../../../hooks/modules";
import { beforeCall, wrap } from "../../../hooks/wrap";
import type { RuleDocs } from "../../../protocol/public";
import { type FileText, ifForEditors } from "../../../protocol/worker";
import { StoredLints } from "./stored-lints";
import { EslintAdapters } from "../adapters/adapters";
import { ConfigRules } from "./config-rules";
import { EarlyPass, usesTypes } from "./early-pass";
import { toRuleDocs } from "./engine";
import { hasDirectives, isNeedlessForFixes } from "./fix-pass";
import { type Part, UndeclaredCode } from "./undeclared";

export type VerifyOptions = Record<string, unknown> & {
  filename?: string;
  ruleFilter?: (rule: { ruleId: string }) => boolean;
};
type Messages = Linter.LintMessage[];
type Verify = (text: unknown, config: unknown, options?: VerifyOptions) => Messages;

type WithSuppressed = { getSuppressedMessages?: () => Linter.LintMessage[] };

const NEWS_INTERVAL = 50;
const LINTER_FILE = /\/eslint\d*\/lib\/(linter\/)?linter\.js$/;

/** Calls `adjust` for each copy of ESLint as it loads. Old versions export the class itself. */
export function withLinterPrototype(adjust: (prototype: Linter) => void): void {
  afterLoad(LINTER_FILE, (module) => {
    const exports = module.exports as typeof Linter & { Linter?: typeof Linter };
    adjust((exports.Linter ?? exports).prototype);
  });
}

/** What a lint is for. ESLint's API lies between the caller and `verify`, so it cannot be an argument. */
export type Purpose =
  | { goal: "problems" }
  /** A pass of a fix, which may leave out rules that have no part in any fix. */
  | { goal: "fixes" }
  /** This lint only loads what later ones need, so no undeclared code may run. */
  | { goal: "warm-up" }
  /** A pass without types, for an editor to show meanwhile. `hasRun` is set if there was one. */
  | { goal: "early"; hasRun?: boolean }
  /** This lint gets more options, and `after` is given the linter that did the work. */
  | { goal: "inspection"; options: VerifyOptions; after(linter: Linter): void };

/** One call of `Linter#verify`. `verify` is the original, for the same text and config. */
interface Lint {
  linter: Linter & WithSuppressed;
  source: FileText;
  rules: ConfigRules;
  options: VerifyOptions;
  verify: (options: VerifyOptions) => Messages;
}

/** A fatal message without a place says that the file is in none of its parser's projects. */
function hasProjectError(messages: Messages): boolean {
  return messages.some(({ fatal, line }) => fatal && !line);
}

function parserServicesOf(linter: Linter): { program?: unknown } | undefined {
  return linter.getSourceCode()?.parserServices as { program?: unknown } | undefined;
}

export class LinterHook {
  hasSeenFile = false;
  /** How often something has been printed during lints. A lint that prints is not stored. */
  prints = 0;
  readonly freshness: Freshness;
  readonly adapters: EslintAdapters;
  readonly stored: StoredLints;
  readonly early: EarlyPass;
  #purpose: Purpose = { goal: "problems" };
  readonly #undeclared: UndeclaredCode;
  readonly #whollyLinted = new Set<string>();
  /** What the last lint threw, to tell a failing rule from a failing setup. */
  #thrown: unknown;
  #nextNews = 0;

  constructor(private readonly context: WorkerContext) {
    const freshness = (this.freshness = context.freshness);
    this.adapters = freshness.adapters = new EslintAdapters(freshness);
    this.stored = new StoredLints(context, this.adapters);
    this.early = new EarlyPass(freshness.stateless);
    // Otherwise, under CI=true, typescript-eslint lints the file on disk rather than the text.
    bypassingHooks(() => (process.env.TSESTREE_SINGLE_RUN = "false"));
    this.#undeclared = new UndeclaredCode(freshness);
    freshness.onReload.push(() => {
      this.hasSeenFile = false;
      this.#whollyLinted.clear();
    });
    withLinterPrototype((prototype) =>
      wrap(prototype, "verify", (call, args, linter) =>
        this.#onVerify(linter as Linter, call as Verify, ...(args as Parameters<Verify>)),
      ),
    );
    // Node prints a warning only after the lint has ended.
    beforeCall(process, "emitWarning", () => {
      if (currentScope().isLinting) this.prints++;
    });
  }

  async lintFor<T>(purpose: Purpose, lint: () => Promise<T>): Promise<T> {
    this.#purpose = purpose;
    return lint().finally(() => (this.#purpose = { goal: "problems" }));
  }

  hasThrown(error: unknown): boolean {
    return error === this.#thrown;
  }

  /** A rule that throws on one text leaves the worker fit for the next. */
  asFailure(error: unknown): unknown {
    if (!this.hasThrown(error) || /Cannot find (module|package)/.test(messageOf(error)))
      return error;
    const rule = (error as { ruleId?: string }).ruleId;
    const subject = rule ? `The rule ${rule} failed` : "ESLint failed";
    // A rule may load a module only as it runs.
    const place = error instanceof SyntaxError ? placeOf(error) : undefined;
    const where = place ? ` with ${relative(".", place.file)}:${place.line}` : "";
    const message = `${subject}${where}: ${headline(messageOf(error))}`;
    return new Failure("tool", message, detailOf(error));
  }

  /** Whether the current request has any flags for ESLint. */
  get #hasFlags(): boolean {
    const { run, spec } = this.context;
    if (run) return run.line.args.some((arg) => arg.startsWith("-"));
    return Boolean(ifForEditors(spec)?.flags.length);
  }

  #onVerify(
    linter: Linter,
    verify: Verify,
    ...[text, config, options]: Parameters<Verify>
  ): Messages {
    const file = options?.filename;
    // Some rules run a linter of their own.
    if (currentScope().isLinting || typeof text !== "string" || file === undefined) {
      return verify(text, config, options);
    }
    this.hasSeenFile = true;
    Reflect.deleteProperty(linter, "getSuppressedMessages");
    try {
      const messages = this.#lint({
        linter,
        source: { file, text },
        rules: new ConfigRules(config, file, linter),
        options: options ?? {},
        verify: (each) => verify(text, config, each),
      });
      if (this.#purpose.goal === "inspection") this.#purpose.after(linter);
      if (messages.length > 0) this.context.run?.inputs.quoted.add(file);
      this.context.run?.noteFile(file);
      return messages;
    } catch (error) {
      this.#thrown = error;
      // Some stateless rules tidy up only at the end of a file.
      this.freshness.reloadAfterRequest("a rule had failed");
      throw error;
    }
  }

  #lint(lint: Lint): Messages {
    const { freshness, stored, prints } = this;
    const { linter, source, rules, options } = lint;
    const { goal } = this.#purpose;

    // 1. Undeclared code may run only where its memory cannot spoil a lasting result.
    const undeclared = this.#undeclared.in(source, rules, options.preprocess);
    if (goal === "warm-up") return this.#warmUp(lint, undeclared);
    if (this.#purpose.goal === "early") return this.#lintEarly(lint, undeclared, this.#purpose);
    if (!this.#allow(undeclared, source)) return [];
    if (this.#purpose.goal === "inspection") return this.#verify(lint, this.#purpose.options);

    // 2. The store may have the answer.
    const isStorable = !options.stats && undeclared.length === 0 && !freshness.isAnswerLost;
    const key = { ...source, variant: isStorable ? rules.variantWith(options) : "" };
    const found = isStorable && stored.find(key);
    if (found) {
      linter.getSuppressedMessages = () => found.suppressed;
      return found.messages;
    }

    // 3. ESLint lints. Only a whole lint shows that no rule fails on this file, which would stop
    // `eslint --fix`, so no rule is left out before there has been one.
    const skips =
      goal === "fixes" &&
      undeclared.length === 0 &&
      this.#whollyLinted.has(source.file) &&
      !hasDirectives(source.text);
    const filter = skips ? without((rule) => isNeedlessForFixes(rule, rules), options) : undefined;
    const messages = this.#verify(lint, filter);

    // 4. The lint may have loaded more undeclared code, such as a resolver.
    const late = this.#undeclared.in(source, rules, options.preprocess).filter(({ rule }) => !rule);
    if (!this.#allow(late, source) || skips || freshness.isAnswerLost) return messages;
    this.#whollyLinted.add(source.file);

    // 5. The answer is stored.
    if (isStorable && late.length === 0 && prints === this.prints && !hasProjectError(messages)) {
      const suppressed = linter.getSuppressedMessages?.() ?? [];
      const docs = rules.flat && !this.#hasFlags ? docsOf(messages, rules) : undefined;
      stored.keep(key, { messages, suppressed, docs });
    }
    return messages;
  }

  /** Runs the declared code alone. ESLint passes a filter for rules if it can take one. */
  #warmUp(lint: Lint, undeclared: Part[]): Messages {
    if (undeclared.length === 0) return this.#verify(lint);
    const names = undeclared.map(({ rule }) => rule);
    if (!lint.options.ruleFilter || names.includes(undefined)) return [];
    const options = without((rule) => names.includes(rule), lint.options);
    return this.#verify(lint, options);
  }

  #lintEarly(lint: Lint, undeclared: Part[], purpose: { hasRun?: boolean }): Messages {
    const { source, rules, options, verify } = lint;
    const names = undeclared.flatMap(({ rule }) => rule ?? []);
    if (!usesTypes(rules) || !options.ruleFilter || names.length < undeclared.length) return [];
    const verifyWithout = (skipped: string[]): Messages =>
      verify({ ...options, ...without((rule) => skipped.includes(rule), options) });
    const messages = this.adapters.lint({ ...source, hasProgram: () => false }, () => {
      send({ event: "loading", loading: false });
      return this.early.run(rules, names, verifyWithout);
    });
    purpose.hasRun = messages !== undefined;
    return messages ?? [];
  }

  #verify({ linter, source, options, verify }: Lint, more?: VerifyOptions): Messages {
    const { freshness, adapters } = this;
    const hasProgram = (): boolean => Boolean(parserServicesOf(linter)?.program);
    const messages = adapters.lint({ ...source, hasProgram }, () => {
      // Among many small files, a message for each would be a good part of the work.
      if (freshness.request.source || performance.now() > this.#nextNews) {
        send({ event: "loading", loading: false });
        this.#nextNews = performance.now() + NEWS_INTERVAL;
      }
      return verify({ ...options, ...more });
    });
    if (!messages) return [];
    this.#undeclared.noteParserServices(source.file, parserServicesOf(linter));
    // A parser has lists of its own that may be out of date, and a new worker is sure.
    if (hasProjectError(messages) && !freshness.isNew && !adapters.withTypes) {
      freshness.inputs.markStale({ path: source.file, reader: "its parser" });
    }
    return messages;
  }

  /** A rule without a fix affects a fix only through a directive, which may turn out unused. */
  #allow(parts: Part[], { text }: FileText): boolean {
    // A remembered lint may serve as the first pass of a fix.
    const isForFixes = this.#purpose.goal === "fixes" || !this.freshness.request.session;
    const affects = ({ canFix }: Part): boolean => !isForFixes || canFix || hasDirectives(text);
    return parts.every((part) => this.freshness.allow(part.impurity, affects(part)));
  }
}

function without(
  isSkipped: (rule: string) => boolean,
  { ruleFilter }: VerifyOptions,
): VerifyOptions {
  return { ruleFilter: (rule) => !isSkipped(rule.ruleId) && (ruleFilter?.(rule) ?? true) };
}

function docsOf(messages: Messages, rules: ConfigRules): Record<string, RuleDocs> {
  const names = messages.flatMap(({ ruleId }) => ruleId ?? []);
  return Object.fromEntries(
    names.map((rule) => [rule, toRuleDocs(rules.definitionOf(rule)?.meta)]),
  );
}
