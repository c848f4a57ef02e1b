import { format } from "node:util";
import type { WorkerSpec } from "../../worker-protocol";
import { requireFrom } from "../../hooks/modules";
import type { Instance, InstanceClass } from "./instance";

interface Cli {
  execute(argv: string[], text: string, allowFlat: boolean): number | Promise<number>;
}

/** keg decides for itself whether it lints or fixes. */
const FIX_FLAG = /^--fix(-dry-run)?$/;

/**
 * Gives the instance that ESLint's command builds from a user's flags. No version exports that
 * translation, so the command is run, and stopped at the point where it would lint.
 */
export async function instanceFromFlags(
  directory: string,
  Class: InstanceClass,
  { flags, flat }: WorkerSpec,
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
    const argv = ["node", "eslint", ...flags.filter((flag) => !FIX_FLAG.test(flag)), "--stdin"];
    await requireFrom<Cli>(directory, "lib/cli.js").execute(argv, "\n", flat ?? false);
  } catch (error) {
    if (caught.length === 0) throw error;
  } finally {
    prototype[method] = original;
    console.error = printError;
  }
  if (caught[0]) return caught[0];
  throw new Error(complaints.join("\n") || `It does not lint with the flags ${flags.join(" ")}`);
}
