import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { digest } from "../../../digest";
import { type ErrorBody, Failure, headline, messageOf } from "../../../failure";
import { readSource } from "../../../project/directories";
import type { Problem } from "../../../protocol/public";
import { formatProblem, syntaxProblem } from "../../../text/format-problems";
import type { CallArgs, CallResult, EditorSpec } from "../../../protocol/worker";
import { send } from "../../../worker/link";
import { bypassingHooks } from "../../../hooks/file-system";
import { packageDirectory, requireFrom } from "../../../hooks/modules";
import type { Service, WorkerContext } from "../../../worker/context";
import { Files } from "./files";
import { readFlags } from "./flags";
import { type Api, optionsResolver } from "./options";
import { ifAllowed, undeclaredPlugins } from "../../../worker/plugins";
import type { Options } from "prettier";

/** Prettier 3's CommonJS entry only forwards to this file, after loading more of its own. */
export async function loadPrettier({ install }: Pick<EditorSpec, "install">): Promise<Api> {
  const directory = packageDirectory("prettier", install);
  const esm = join(directory, "index.mjs");
  return existsSync(esm)
    ? ((await import(pathToFileURL(esm).href)) as Api)
    : requireFrom(directory);
}

/** A list's results go back after this many milliseconds, well within a request's time limit. */
const BATCH_TIME = 250;
const NO_PARSER = "Prettier has no parser for this file.";

function hasNoParser(error: unknown): boolean {
  return /^No parser (could be inferred|and no file ?path)/.test(messageOf(error));
}

/** Parsers mark a fault in the text with its position. */
function asSyntaxFailure(error: unknown, file: string): Failure | undefined {
  if (!(error instanceof Error) || !("loc" in error)) return undefined;
  const detail = stripVTControlCharacters(error.message);
  const message = `Prettier cannot parse ${basename(file)}: ${headline(detail)}`;
  const loc = error.loc as (ErrorBody["place"] & { start?: ErrorBody["place"] }) | undefined;
  return new Failure("syntax", message, detail).at(loc?.start ?? loc);
}

export function prettierService(spec: EditorSpec, context: WorkerContext): Service {
  const { freshness, recent } = context;
  const loaded = Promise.all([loadPrettier(spec), readFlags(spec)]).then(([prettier, flags]) => {
    const optionsFor = optionsResolver(spec, prettier, flags);
    return { prettier, optionsFor, files: new Files(spec, prettier, flags, optionsFor) };
  });

  /** Gives the reason, for a file that Prettier passes over. */
  async function optionsOf(file: string, language: string | undefined): Promise<Options | string> {
    const { prettier, optionsFor, files } = await loaded;
    if (await files.isIgnored(file)) return "Prettier ignores it.";
    const options = await optionsFor(file);
    if (!options.parser && language && extname(file) === "") {
      const { inferredParser } = await prettier.getFileInfo(file);
      const { languages } = await prettier.getSupportInfo();
      const named = languages.find((each) => each.name.toLowerCase() === language);
      const byId = languages.find((each) => each.vscodeLanguageIds?.includes(language));
      options.parser = inferredParser ?? (named ?? byId)?.parsers[0];
    }
    return options;
  }

  async function format(args: CallArgs<"format">): Promise<CallResult<"format">> {
    const { file, text, language, range } = args;
    const options = await optionsOf(file, language);
    if (typeof options === "string") return { text, skipped: options };
    if (range) [options.rangeStart, options.rangeEnd] = range;
    send({ event: "loading", loading: false });
    try {
      return { text: await (await loaded).prettier.format(text, options) };
    } catch (error) {
      if (hasNoParser(error)) return { text, skipped: NO_PARSER };
      throw asSyntaxFailure(error, file) ?? error;
    } finally {
      freshness.stateless.noteOptions(options);
    }
  }

  async function recallOrFormat(args: CallArgs<"format">): Promise<CallResult<"format">> {
    if (args.range) return format(args);
    const key = { file: `${args.language}:${args.file}`, text: args.text };
    return (
      recent.recall<CallResult<"format">>("format", key) ??
      recent.remember("format", key, await format(args))
    );
  }

  /** A live list asks about every file after each save. The hash is that of the text. */
  const checked = new Map<string, { hash: string; problem: Problem | null }>();
  freshness.onChange.push(() => checked.clear());

  async function check(file: string): Promise<Problem | null> {
    try {
      const text = bypassingHooks(() => readSource(file));
      const [hash, last] = [digest(text), checked.get(file)];
      if (last?.hash === hash && freshness.mayReuseAnswers) return last.problem;
      const problem = formatProblem(text, (await format({ file, text })).text) ?? null;
      if (!freshness.isAnswerLost) checked.set(file, { hash, problem });
      return problem;
    } catch (error) {
      if (error instanceof Failure) return syntaxProblem(error);
      throw error;
    }
  }

  async function checkSaved(files: string[]): Promise<(Problem | null)[]> {
    const [problems, deadline] = [[] as (Problem | null)[], performance.now() + BATCH_TIME];
    for (const file of files) {
      problems.push(await check(file));
      await nextTurn();
      if (context.isPauseAsked || freshness.isAnswerLost || performance.now() > deadline) break;
    }
    return problems;
  }

  return {
    checkSaved: ({ files }) => ifAllowed(freshness, () => checkSaved(files), []),

    async format(args) {
      const asGiven = { text: args.text };
      // Formatting ahead of need would use up the worker that the next save is to get.
      if (!freshness.request.session && undeclaredPlugins(freshness).length > 0) return asGiven;
      return ifAllowed(freshness, () => recallOrFormat(args), asGiven);
    },

    async whyNotFormatted({ file, language }) {
      const options = await optionsOf(file, language);
      if (typeof options === "string") return options;
      return options.parser || (await (await loaded).files.isFormatted(file, true))
        ? null
        : NO_PARSER;
    },

    async wouldFormat(selection) {
      const { files } = await loaded;
      const answers = [];
      for (const { file, isNamed } of selection.files) {
        answers.push(await files.isFormatted(file, isNamed));
      }
      return answers;
    },

    // Asking whether it has a parser loads the plugins.
    load: async ({ file }) => (await (await loaded).files.isFormatted(file, true), null),

    async describe({ file }) {
      const { optionsFor } = await loaded;
      const options = { ...(await optionsFor(file)), filepath: undefined };
      await (await loaded).files.isFormatted(file, true);
      const impurities = [...freshness.impurities.values(), ...undeclaredPlugins(freshness)];
      return { node: process.version, options: JSON.stringify(options), impurities };
    },
  };
}
