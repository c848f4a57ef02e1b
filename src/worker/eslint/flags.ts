import { format } from "node:util";
import type { EditorSpec } from "../../protocol/worker";
import { packageDirectory, requireFrom } from "../../hooks/modules";
import { withoutOption } from "../../text/arguments";
import type { Instance, InstanceClass } from "./instance";

interface Cli {
  execute(argv: string[], text: string, allowFlat: boolean): number | Promise<number>;
}

interface Parser {
  parse(argv: string[]): ParsedFlags;
}

/** Those that the command acts on itself, or that keg must, as it applies the fixes. */
interface ParsedFlags {
  quiet?: boolean;
  fixType?: string[];
  suppressionsLocation?: string;
}

/** keg decides for itself whether it lints or fixes, and an editor's lint writes nothing. */
const WRITING_FLAG = /^--(fix(-dry-run)?|suppress-all|prune-suppressions)(=.*)?$/;

export function parseFlags({ install, flags, flat = false }: EditorSpec): ParsedFlags {
  if (flags.length === 0) return {};
  const directory = packageDirectory("eslint", install);
  const parser = requireFrom<Parser | ((flat: boolean) => Parser)>(directory, "lib/options.js");
  return (typeof parser === "function" ? parser(flat) : parser).parse(["node", "eslint", ...flags]);
}

/**
 * Gives the instance that ESLint's command builds from a user's flags. No version exports that
 * translation, so the command is run, and stopped at the point where it would lint.
 */
async function instanceOfCommand(
  directory: string,
  Class: InstanceClass,
  flags: string[],
  flat = false,
): Promise<Instance> {
  const prototype = Class.prototype as Record<string, unknown>;
  const method = "lintText" in prototype ? "lintText" : "executeOnText";
  const original = prototype[method];
  const printError = console.error;
  const complaints: string[] = [];
  const caught: Instance[] = [];

  prototype[method] = function (this: Instance): never {
    caught.push(this);
    throw new Error("Stopped before linting.");
  };
  console.error = (...parts: unknown[]) => complaints.push(format(...parts));
  try {
    const argv = ["node", "eslint", ...flags, "--stdin"];
    await requireFrom<Cli>(directory, "lib/cli.js").execute(argv, "\n", flat);
  } catch (error) {
    if (caught.length === 0) throw error;
  } finally {
    prototype[method] = original;
    console.error = printError;
  }
  if (caught[0]) return caught[0];
  throw new Error(complaints.join("\n") || `It does not lint with the flags ${flags.join(" ")}`);
}

export async function instanceFromFlags(
  directory: string,
  Class: InstanceClass,
  spec: EditorSpec,
): Promise<Instance> {
  const kept = spec.flags.filter((flag) => !WRITING_FLAG.test(flag));
  const flags = withoutOption(kept, "--suppress-rule");
  // ESLint checks the types only for an instance that fixes.
  if (parseFlags(spec).fixType) {
    await instanceOfCommand(directory, Class, [...flags, "--fix-dry-run"], spec.flat);
  }
  return instanceOfCommand(directory, Class, withoutOption(flags, "--fix-type"), spec.flat);
}
