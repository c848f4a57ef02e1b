// Every version of ESLint lints one text in one synchronous call, `Linter#verify`. What happens
// inside it is linting; all that happens outside it is setup.
import { relative } from "node:path";
import type { Linter } from "eslint";
import { Failure, headline, messageOf } from "../../failure";
import type { Freshness } from "../../freshness/freshness";
import { currentScope } from "../../freshness/readers";
import { placeOf } from "../error-place";
import { send } from "../link";
import { afterLoad } from "../../hooks/modules";
import type { StoredLints } from "../../store/lints";
import { detailOf } from "../service";
import { ConfigRules } from "./config-rules";
import { toRuleDocs } from "./engine";
import { skipsInFixPass } from "./fix-pass";

type VerifyOptions = Record<string, unknown> & {
  filename?: string;
  ruleFilter?: (rule: { ruleId: string }) => boolean;
};
type Verify = (text: unknown, config: unknown, options?: VerifyOptions) => Linter.LintMessage[];

type WithSuppressed = { getSuppressedMessages?: () => Linter.LintMessage[] };

const LINTER_FILE = /\/eslint\d*\/lib\/(linter\/)?linter\.js$/;

/** Calls `adjust` for each copy of ESLint as it loads. Old versions export the class itself. */
export function withLinterPrototype(adjust: (prototype: unknown, lib: string) => void): void {
  afterLoad(LINTER_FILE, (module) => {
    const exports = module.exports as typeof Linter & { Linter?: typeof Linter };
    adjust(
      (exports.Linter ?? exports).prototype,
      module.filename.replace(/(\/linter)?\/linter\.js$/, ""),
    );
  });
}

/** A look into the next lints: options to add, and a callback for the linter after each. */
export interface Probe {
  options: VerifyOptions;
  after(linter: Linter): void;
}

function parserServicesOf(linter: Linter): { program?: unknown } | undefined {
  return linter.getSourceCode()?.parserServices as { program?: unknown } | undefined;
}

export class LinterHook {
  probe?: Probe;
  /** Set while lints are only for their fixes. */
  isFixPass = false;
  hasMetFile = false;
  onFile?: (file: string) => void;
  /** What the last lint threw, to tell a failing rule from a failing setup. */
  #thrown: unknown;

  /** `variant` stands for the flags of the request in hand. */
  constructor(
    readonly freshness: Freshness,
    readonly stored: StoredLints,
    public variant: string,
  ) {
    // Otherwise, under CI=true, typescript-eslint lints the file on disk rather than the text.
    process.env.TSESTREE_SINGLE_RUN = "false";
    withLinterPrototype((prototype, lib) => this.#wrap(prototype as { verify: Verify }, lib));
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

  #wrap(prototype: { verify: Verify }, lib: string): void {
    const { verify } = prototype;
    const lint = (
      linter: Linter,
      ...[text, config, options]: Parameters<Verify>
    ): ReturnType<Verify> => {
      const file = options?.filename;
      // Some rules run a linter of their own.
      if (currentScope().isLinting || typeof text !== "string" || file === undefined) {
        return verify.call(linter, text, config, options);
      }
      this.hasMetFile = true;
      this.onFile?.(file);
      Reflect.deleteProperty(linter, "getSuppressedMessages");
      const rules = new ConfigRules(config, file, lib);
      const skips = this.isFixPass ? skipsInFixPass(text, rules) : undefined;
      const allOptions = { ...options, ...this.probe?.options };
      if (skips)
        allOptions.ruleFilter = (rule) =>
          !skips(rule.ruleId) && (options?.ruleFilter?.(rule) ?? true);
      try {
        const answer = this.stored.lint({
          file,
          text,
          variant: this.variant,
          verify: () => (
            send({ event: "loading", loading: false }),
            verify.call(linter, text, config, allOptions)
          ),
          suppressed: () => (linter as WithSuppressed).getSuppressedMessages?.() ?? [],
          config: () => rules.config,
          rules: () => rules.ofPlugins(linter),
          hasProgram: () => Boolean(parserServicesOf(linter)?.program),
          packageOf: (rule) => rules.packageOf(rule),
          docsOf: (rule) => rules.flat && toRuleDocs(rules.definitionOf(rule)?.meta),
          skips,
          linter,
          isProbe: this.probe !== undefined || options?.stats === true,
        });
        this.probe?.after(linter);
        if ("suppressed" in answer)
          (linter as WithSuppressed).getSuppressedMessages = () => answer.suppressed;
        return answer.messages;
      } catch (error) {
        this.#thrown = error;
        throw error;
      }
    };
    prototype.verify = function (this: Linter, ...args) {
      return lint(this, ...args);
    };
  }
}
