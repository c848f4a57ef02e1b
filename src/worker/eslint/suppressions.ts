// Bulk suppressions, which ESLint's command applies to files and not to text.
import { existsSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { messageOf } from "../../failure";
import { withinRepository } from "../../project/ignore-files";
import { versionNumber } from "../../project/install";
import type { Problem } from "../../protocol";
import type { WorkerSpec } from "../../worker-protocol";

type ByFile = Record<string, Record<string, { count: number }>>;

const FIRST_VERSION = versionNumber("9.24");

function givenLocation({ flags, cwd }: WorkerSpec): string | undefined {
  const words = flags.flatMap((flag) => flag.split(/(?<=^--suppressions-location)=/));
  const at = words.indexOf("--suppressions-location");
  return at < 0 ? undefined : resolve(cwd, words[at + 1] ?? "");
}

function read(path: string): ByFile {
  try {
    return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as ByFile) : {};
  } catch (error) {
    throw new Error(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

function errorsOf(problems: Problem[], rule: string): number {
  return problems.filter(({ ruleId, severity }) => ruleId === rule && severity === 2).length;
}

export class Suppressions {
  readonly #cwd: string;
  readonly #given: string | undefined;
  readonly #isSupported: boolean;
  readonly #byPath = new Map<string, ByFile>();

  constructor(spec: WorkerSpec, eslintVersion: string) {
    this.#cwd = spec.cwd;
    this.#given = givenLocation(spec);
    this.#isSupported = versionNumber(eslintVersion) >= FIRST_VERSION;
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

  /**
   * The command reads the file of its working directory, which in a monorepo may be above or
   * below the config's. The nearest one that has an entry for this file counts.
   */
  #counts(file: string): [string, { count: number }][] {
    if (!this.#isSupported) return [];
    for (const cwd of this.#given ? [this.#cwd] : withinRepository(file)) {
      const path = this.#given ?? join(cwd, "eslint-suppressions.json");
      if (!this.#byPath.has(path)) this.#byPath.set(path, read(path));
      const counts = this.#byPath.get(path)?.[relative(cwd, file)];
      if (counts) return Object.entries(counts);
    }
    return [];
  }
}
