// ESLint, and xo, which brings an ESLint of its own. Their code runs in a worker: see worker/.
import * as v from "valibot";
import { kindOf } from "../../failure";
import { isScript } from "../../project/script";
import type { Served, Skipped } from "../../project/target";
import { type Context, lintInWorker, skipIfRefused } from "../context";
import type { FileHints, Tool } from "../tool";
import { commands } from "./commands";
import { disableComments } from "./disable-comments";
import { findLinter } from "./find-linter";
import { fix, fixFiles } from "./fix";
import { lintFiles, query } from "./lint";

/** A lint that takes less than this many milliseconds is not worth a pass ahead of it. */
const SLOW_LINT = 100;

/** The early pass delays the complete answer, so it runs only where that keeps the user waiting. */
async function lintEarly(context: Context, { spec, file }: Served, text: string): Promise<void> {
  const { pool, onEarly, followsEdit } = context;
  if (
    !onEarly ||
    !spec.flat ||
    !pool.mayTakeLong(spec, context, followsEdit ? SLOW_LINT : Infinity)
  )
    return;
  const early = await pool.call(spec, "lintEarly", { file, text }, context).catch(skipIfRefused);
  if (early && "pending" in early) onEarly(early);
}

async function whyNotCovered(
  context: Context,
  target: Served,
  { shebang = "" }: FileHints,
): Promise<Skipped | undefined> {
  const { spec, file } = target;
  const kept = await context.pool
    .call(spec, "covered", { files: [file] }, context)
    .catch(skipIfRefused);
  if ("skipped" in kept) return kept;
  if (kept.length === 0) return { skipped: "The config ignores it, or does not cover it." };
  if (spec.flat || isScript(file)) return undefined;
  try {
    // eslintrc ignores no file for its type, so only a lint tells.
    const { skipped } = await lintInWorker(context, target, shebang);
    return skipped === undefined ? undefined : { skipped };
  } catch (error) {
    // If the lint fails, ESLint has taken the file.
    if (kindOf(error) === "cancelled") throw error;
    return undefined;
  }
}

export const eslint: Tool = {
  id: "eslint",
  name: "ESLint",
  options: {
    /** Command-line flags, quoted as for a shell. They take the place of the project's script's. */
    eslintFlags: v.optional(v.string()),
    /** Private: the flags of one :KegLint or :KegFix, which add to the others. */
    eslintListFlags: v.optional(v.array(v.string())),
  },
  listFlags: "eslintListFlags",
  setupFiles: [
    "eslint.config.*",
    ".eslintrc*",
    ".eslintignore",
    "eslint-suppressions.json",
    "xo.config.*",
    ".xo-config*",
  ],
  find: findLinter,
  whyNotCovered,
  linter: {
    async lint(context, target, text) {
      await lintEarly(context, target, text);
      return lintInWorker(context, target, text);
    },
    lintFiles,
    disableComments,
    inspector: {
      ast: (context, { spec, file }, text) =>
        context.pool.call(spec, "ast", { file, text }, context),
      profile: (context, { spec, file }, text) =>
        context.pool.call(spec, "profile", { file, text }, context),
      query,
    },
  },
  fixer: { fix, fixFiles },
  commands,
};
