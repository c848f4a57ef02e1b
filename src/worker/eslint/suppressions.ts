// Bulk suppressions, which ESLint's command applies to files and not to text.
import { existsSync, readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { messageOf } from "../../failure";
import { versionNumber } from "../../project/install";
import type { Problem, WorkerSpec } from "../../protocol";

type Counts = Record<string, { count: number }>;

const FIRST_VERSION = versionNumber("9.24");

function location({ flags, cwd }: WorkerSpec): string {
  const words = flags.flatMap((flag) => flag.split(/(?<=^--suppressions-location)=/));
  const at = words.indexOf("--suppressions-location");
  return resolve(cwd, (at >= 0 && words[at + 1]) || "eslint-suppressions.json");
}

function errorsOf(problems: Problem[], rule: string): number {
  return problems.filter(({ ruleId, severity }) => ruleId === rule && severity === 2).length;
}

export class Suppressions {
  readonly #cwd: string;
  readonly #byFile: Record<string, Counts> = {};

  constructor(spec: WorkerSpec, eslintVersion: string) {
    this.#cwd = spec.cwd;
    const path = location(spec);
    if (versionNumber(eslintVersion) < FIRST_VERSION || !existsSync(path)) return;
    try {
      this.#byFile = JSON.parse(readFileSync(path, "utf8")) as Record<string, Counts>;
    } catch (error) {
      throw new Error(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
    }
  }

  covers(file: string): boolean {
    return this.#counts(file).length > 0;
  }

  /** One error more than a rule's count brings all of that rule's errors back. */
  hide(file: string, problems: Problem[]): Problem[] {
    const hidden = this.#counts(file)
      .filter(([rule, { count }]) => errorsOf(problems, rule) <= count)
      .map(([rule]) => rule);
    return problems.filter(
      ({ ruleId, severity }) => severity < 2 || !hidden.includes(ruleId ?? ""),
    );
  }

  /** ESLint's command fails on a count that is too high, as it does on one that is too low. */
  outdated(file: string, problems: Problem[]): string[] {
    return this.#counts(file)
      .filter(([rule, { count }]) => errorsOf(problems, rule) !== count)
      .map(([rule]) => rule);
  }

  #counts(file: string): [string, { count: number }][] {
    return Object.entries(this.#byFile[relative(this.#cwd, file)] ?? {});
  }
}
