// The flags that the user has given for the editors, as ESLint's own command takes them.
import { format } from "node:util";
import type { EditorSpec } from "../../../protocol/worker";
import { packageDirectory, requireFrom } from "../../../hooks/modules";
import type { Instance, InstanceClass } from "./instance";
import { intercepting } from "./intercept";

/** It takes parsed flags as well as words. */
interface Cli {
  execute(flags: ParsedFlags, text: string, allowFlat: boolean): number | Promise<number>;
}

interface Parser {
  parse: (argv: string[]) => ParsedFlags;
}

/** Named here are those that the command acts on itself, and that keg needs. */
export interface ParsedFlags {
  config?: string;
  configLookup?: boolean;
  fixDryRun?: boolean;
  fixType?: string[];
  passOnUnprunedSuppressions?: boolean;
  quiet?: boolean;
  suppressionsLocation?: string;
}

/** keg decides for itself whether it lints or fixes, and an editor's lint writes nothing. */
const LEFT_OUT = /^(fix|fixDryRun|suppress(All|Rule)|pruneSuppressions|cache(Strategy)?)$/;

export function parseFlags({ install, flags, flat = false }: EditorSpec): ParsedFlags {
  if (flags.length === 0) return {};
  const directory = packageDirectory("eslint", install);
  const parser = requireFrom<Parser | ((flat: boolean) => Parser)>(directory, "lib/options.js");
  const { parse } = typeof parser === "function" ? parser(flat) : parser;
  const all = Object.entries(parse(["node", "eslint", ...flags]));
  return Object.fromEntries(all.filter(([name]) => !LEFT_OUT.test(name)));
}

/**
 * Gives the instance that ESLint's command builds from some flags. No version exports that
 * translation, so the command is run, and stopped at the point where it would lint.
 */
export async function instanceOfCommand(
  directory: string,
  Class: InstanceClass,
  spec: EditorSpec,
  flags: ParsedFlags,
): Promise<Instance> {
  const prototype = Class.prototype as object;
  const complaints: string[] = [];
  const caught: Instance[] = [];
  const stop = (_call: unknown, _args: unknown, self: unknown): never => {
    caught.push(self as Instance);
    throw new Error("Stopped before linting.");
  };
  const execute = (): unknown =>
    intercepting(
      console,
      "error",
      (_call, parts) => complaints.push(format(...parts)),
      () => requireFrom<Cli>(directory, "lib/cli.js").execute(flags, "\n", spec.flat ?? false),
    );
  const method = "lintText" in prototype ? "lintText" : "executeOnText";
  await intercepting(prototype, method, stop, execute).catch((error: unknown) => {
    if (caught.length === 0) throw error;
  });
  if (caught[0]) return caught[0];
  const words = spec.flags.join(" ");
  throw new Error(complaints.join("\n") || `It does not lint with the flags ${words}`);
}
