// Every version of ESLint lints one text in one synchronous call, `Linter#verify`. What happens
// inside it is linting; all that happens outside it is setup.
import type { Linter } from "eslint";
import { Failure, headline, messageOf } from "../../failure";
import type { Freshness } from "../../freshness/freshness";
import { currentScope } from "../../freshness/readers";
import { send } from "../link";
import { bypassingHooks } from "../../hooks/file-system";
import { exists } from "../../project/directories";
import { afterLoad } from "../../hooks/modules";
import type { StoredLints } from "../../store/lints";
import { detailOf } from "../service";

type VerifyOptions = Record<string, unknown> & { filename?: string };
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

function flatConfigOf(configs: unknown, file: string): Linter.Config | undefined {
  return (configs as { getConfig?(file: string): Linter.Config | undefined }).getConfig?.(file);
}

function prefixOf(rule: string): string {
  return rule.slice(0, rule.startsWith("@") ? rule.lastIndexOf("/") : rule.indexOf("/"));
}

/** A flat config may give a plugin any prefix. Under eslintrc the prefix is its package's name. */
function packageOf(rule: string, file: string, configs: unknown, lib: string): string {
  // `--rulesdir` adds rules without a prefix.
  if (!rule.includes("/"))
    return bypassingHooks(() => exists(`${lib}/rules/${rule}.js`)) ? "eslint" : "";
  return flatConfigOf(configs, file)?.plugins?.[prefixOf(rule)]?.meta?.name ?? prefixOf(rule);
}

/** The plugins' rules that a flat config turns on. */
function pluginRulesOf({ rules = {}, plugins = {} }: Linter.Config): [string, object][] {
  return Object.entries(rules).flatMap(([id, setting]): [string, object][] => {
    const rule =
      id.includes("/") && plugins[prefixOf(id)]?.rules?.[id.slice(prefixOf(id).length + 1)];
    return rule && [setting].flat()[0] !== 0 ? [[id, rule]] : [];
  });
}

export class LinterHook {
  probe?: Probe;
  hasMetFile = false;
  onFile?: (file: string) => void;
  readonly #configsMet = new WeakSet<object>();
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
    return new Failure("tool", `${subject}: ${headline(messageOf(error))}`, detailOf(error));
  }

  #newRules(config: Linter.Config | undefined): [string, object][] {
    if (!config || this.#configsMet.has(config)) return [];
    this.#configsMet.add(config);
    return pluginRulesOf(config);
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
      const allOptions = { ...options, ...this.probe?.options };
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
          newRules: () => this.#newRules(flatConfigOf(config, file)),
          hasProgram: () => Boolean(parserServicesOf(linter)?.program),
          packageOf: (rule) => packageOf(rule, file, config, lib),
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
