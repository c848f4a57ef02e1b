// Every version of ESLint lints one text in one synchronous call, `Linter#verify`. What happens
// inside it is linting; all that happens outside it is setup.
import type { Linter } from "eslint";
import { Failure, headline, messageOf } from "../../failure";
import type { Freshness } from "../freshness";
import { send } from "../link";
import { afterLoad } from "../../hooks/modules";
import { detailOf } from "../service";
import { Sources } from "./sources";

type VerifyOptions = Record<string, unknown> & { filename?: string };
type Verify = (text: unknown, config: unknown, options?: VerifyOptions) => Linter.LintMessage[];

const LINTER_FILE = /\/eslint\d*\/lib\/(linter\/)?linter\.js$/;

/** Calls `adjust` for each copy of ESLint as it loads. Old versions export the class itself. */
export function withLinterPrototype(adjust: (prototype: unknown) => void): void {
  afterLoad(LINTER_FILE, ({ exports }: { exports: typeof Linter & { Linter?: typeof Linter } }) =>
    adjust((exports.Linter ?? exports).prototype),
  );
}

/** A look into the next lints: options to add, and a callback for the linter after each. */
export interface Probe {
  options: VerifyOptions;
  after(linter: Linter): void;
}

export class LinterHook {
  readonly sources: Sources;
  probe?: Probe;
  /** What the last lint threw, to tell a failing rule from a failing setup. */
  #thrown: unknown;
  #isLinting = false;

  constructor(freshness: Freshness) {
    // Otherwise, under CI=true, typescript-eslint lints the file on disk rather than the text.
    process.env.TSESTREE_SINGLE_RUN = "false";
    this.sources = new Sources(freshness);
    withLinterPrototype((prototype) => this.#wrap(prototype as { verify: Verify }));
  }

  get isLinting(): boolean {
    return this.#isLinting;
  }

  /** A rule that throws on one text leaves the worker fit for the next. */
  asFailure(error: unknown): unknown {
    if (error !== this.#thrown || /Cannot find (module|package)/.test(messageOf(error)))
      return error;
    const rule = (error as { ruleId?: string }).ruleId;
    const subject = rule ? `The rule ${rule} failed` : "ESLint failed";
    return new Failure("tool", `${subject}: ${headline(messageOf(error))}`, detailOf(error));
  }

  #wrap(prototype: { verify: Verify }): void {
    const { verify } = prototype;
    const lint = (
      linter: Linter,
      ...[text, config, options]: Parameters<Verify>
    ): ReturnType<Verify> => {
      const file = options?.filename;
      // Some rules run a linter of their own.
      if (this.#isLinting || typeof text !== "string" || file === undefined) {
        return verify.call(linter, text, config, options);
      }
      send({ event: "loading", loading: false });
      this.#isLinting = true;
      try {
        const messages = this.sources.lint({ file, text }, () =>
          verify.call(linter, text, config, { ...options, ...this.probe?.options }),
        );
        this.probe?.after(linter);
        return messages;
      } catch (error) {
        this.#thrown = error;
        throw error;
      } finally {
        this.#isLinting = false;
      }
    };
    prototype.verify = function (this: Linter, ...args) {
      return lint(this, ...args);
    };
  }
}
