import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { Failure, headline, messageOf } from "../../failure";
import type { CallArgs, CallResult, EditorSpec } from "../../protocol/worker";
import { send } from "../link";
import { RecentAnswers } from "../recent-answers";
import { packageDirectory, requireFrom } from "../../hooks/modules";
import type { Service } from "../service";
import { type Flags, readFlags } from "./flags";
import { type Api, optionsFor } from "./options";

/** Prettier 3's CommonJS entry only forwards to this file, after loading more of its own. */
export async function loadPrettier({ install }: Pick<EditorSpec, "install">): Promise<Api> {
  const directory = packageDirectory("prettier", install);
  const esm = join(directory, "index.mjs");
  return existsSync(esm)
    ? ((await import(pathToFileURL(esm).href)) as Api)
    : requireFrom(directory);
}

async function isIgnored(prettier: Api, flags: Flags, file: string): Promise<boolean> {
  for (const ignorePath of flags.ignorePaths) {
    if ((await prettier.getFileInfo(file, { ignorePath })).ignored) return true;
  }
  return !flags.withNodeModules && file.includes("/node_modules/");
}

function hasNoParser(error: unknown): boolean {
  return /^No parser (could be inferred|and no file ?path)/.test(messageOf(error));
}

/** Parsers mark a fault in the text with its position. */
function asSyntaxFailure(error: unknown, file: string): Failure | undefined {
  if (!(error instanceof Error) || !("loc" in error)) return undefined;
  const detail = stripVTControlCharacters(error.message);
  return new Failure(
    "syntax",
    `Prettier cannot parse ${basename(file)}: ${headline(detail)}`,
    detail,
  );
}

export function prettierService(spec: EditorSpec): Service {
  const memory = new RecentAnswers<CallResult<"format">>();
  const loaded = loadPrettier(spec).then((prettier) => ({
    prettier,
    flags: readFlags(spec.flags),
  }));

  async function format(args: CallArgs<"format">): Promise<CallResult<"format">> {
    const { file, text, language, range } = args;
    const { prettier, flags } = await loaded;
    if (await isIgnored(prettier, flags, file)) return { text, skipped: "Prettier ignores it." };
    const options = await optionsFor(prettier, flags, file);
    if (range) [options.rangeStart, options.rangeEnd] = range;
    send({ event: "loading", loading: false });

    if (!options.parser && language && extname(file) === "") {
      const { inferredParser } = await prettier.getFileInfo(file);
      const { languages } = await prettier.getSupportInfo();
      const named = languages.find((each) => each.name.toLowerCase() === language);
      const byId = languages.find((each) => each.vscodeLanguageIds?.includes(language));
      options.parser = inferredParser ?? (named ?? byId)?.parsers[0];
    }
    try {
      return { text: await prettier.format(text, options) };
    } catch (error) {
      if (hasNoParser(error)) return { text, skipped: "Prettier has no parser for this file." };
      throw asSyntaxFailure(error, file) ?? error;
    }
  }

  return {
    async format(args) {
      if (args.range) return format(args);
      const key = { file: `${args.language}:${args.file}`, text: args.text };
      return memory.recall(key) ?? memory.remember(key, await format(args));
    },

    async describe({ file }) {
      const { prettier, flags } = await loaded;
      const options = { ...(await optionsFor(prettier, flags, file)), filepath: undefined };
      return { node: process.version, options: JSON.stringify(options) };
    },
  };
}
