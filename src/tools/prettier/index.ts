// Prettier. Its code runs in a worker: see worker/.
import * as v from "valibot";
import { upwards } from "../../project/directories";
import { scriptCalls } from "../../project/scripts";
import type { Served, Skipped } from "../../project/target";
import { absolutePath } from "../../protocol/fields";
import type { TextResult } from "../../protocol/public";
import { type Context, type Document, skipIfRefused } from "../context";
import type { FileHints, Tool } from "../tool";
import { prettierFiles } from "./files";
import { PRETTIER, findPrettier } from "./find";

async function whyNotCovered(
  context: Context,
  { spec, file }: Served,
  { language }: FileHints,
): Promise<Skipped | undefined> {
  const why = await context.pool
    .call(spec, "whyNotFormatted", { file, language }, context)
    .catch(skipIfRefused);
  return typeof why === "string" ? { skipped: why } : (why ?? undefined);
}

async function format(
  context: Context,
  { spec, file }: Served,
  { text, language }: Omit<Document, "file">,
  range?: [number, number],
): Promise<TextResult> {
  const args = { file, text, language, range };
  const result = await context.pool.call(spec, "format", args, context).catch(skipIfRefused);
  if (!("text" in result)) return { text, notes: [result.skipped], miss: result.skipped };
  return { text: result.text, notes: result.skipped ? [result.skipped] : [] };
}

export const prettier: Tool = {
  id: "prettier",
  name: "Prettier",
  options: {
    /** Command-line flags, quoted as for a shell. */
    prettierFlags: v.optional(v.string()),
    /** Turns Prettier on everywhere, with this config for files that have none. */
    prettierFallbackConfig: v.optional(absolutePath),
  },
  setupFiles: [".prettierrc*", "prettier.config.*", ".prettierignore", ".editorconfig"],
  find: findPrettier,
  whyNotCovered,
  formatter: {
    format,
    filesIn: prettierFiles,
    isInScripts: ({ spec }) => scriptCalls("prettier", upwards(spec.cwd)).length > 0 || undefined,
  },
  commands: { programs: ["prettier"], ownWorker: () => ({ ...PRETTIER, configs: [] }) },
};
