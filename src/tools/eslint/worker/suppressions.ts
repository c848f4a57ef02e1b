// Bulk suppressions, which ESLint's command applies to files and not to text. Its own code does it.
import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { messageOf } from "../../../failure";
import { packageDirectory, requireFrom } from "../../../hooks/modules";
import { exists, upwards } from "../../../project/directories";
import { versionNumber } from "../../../project/install";
import type { Problem } from "../../../protocol/public";
import type { EditorSpec } from "../../../protocol/worker";
import { type ParsedFlags, parseFlags } from "./flags";

type ByFile = Record<string, Record<string, unknown> | undefined>;

interface Result {
  filePath: string;
  messages: Problem[];
  suppressedMessages: Problem[];
}

interface Service {
  load(): Promise<ByFile>;
  applySuppressions(results: Result[], byFile: ByFile): { results: Result[]; unused: ByFile };
}

interface Internals {
  SuppressionsService: {
    new (options: { filePath: string; cwd: string }): Service;
    /** Only the versions whose `--fix` passes over a file's suppressed rules have this. */
    getSuppressedRuleIds?(byFile: ByFile, file: string, cwd: string): Set<string>;
  };
  getCacheFile: (location: string, cwd: string, options: { prefix: string }) => string;
}

interface Loaded {
  service: Service;
  byFile: ByFile;
  cwd: string;
  unfixedIn(file: string): string[];
}

const FIRST_VERSION = versionNumber("9.24");
const DEFAULT_NAME = "eslint-suppressions.json";

/** Where the command may be run for a file. For one in a submodule, that can be outside it. */
function workingDirectories(file: string): string[] {
  const directories = upwards(dirname(file));
  const root = directories.findLastIndex((directory) => exists(`${directory}/.git`));
  return root < 0 ? directories : directories.slice(0, root + 1);
}

async function load(spec: EditorSpec, cwd: string, given?: string): Promise<Loaded | undefined> {
  // Most projects have none, and a stored answer must not wait for ESLint to load.
  if (!given && !existsSync(join(cwd, DEFAULT_NAME))) return undefined;
  const directory = packageDirectory("eslint", spec.install);
  const internals = (file: string): Internals => requireFrom(directory, `lib/${file}.js`);
  const { getCacheFile } = internals("eslint/eslint-helpers");
  const { SuppressionsService } = internals("services/suppressions-service");
  const filePath = getCacheFile(given ?? DEFAULT_NAME, cwd, { prefix: "suppressions_" });
  if (given && !existsSync(filePath)) {
    throw new Error(`The suppressions file does not exist: ${filePath}`);
  }
  const service = new SuppressionsService({ filePath, cwd });
  const byFile = await service.load().catch((error: Error) => {
    throw new Error(`Cannot read ${filePath}: ${messageOf(error.cause ?? error)}`);
  });
  const unfixedIn = (file: string): string[] => [
    ...(SuppressionsService.getSuppressedRuleIds?.(byFile, file, cwd) ?? []),
  ];
  return { service, byFile, cwd, unfixedIn };
}

/** A suppression hides all of a rule's errors or none. A fix would leave it unused, so none is kept. */
export function withHints(shown: Problem[], all: Problem[]): Problem[] {
  const rules = new Set(shown.filter(({ severity }) => severity === 2).map(({ ruleId }) => ruleId));
  return all.map((problem) => {
    if (problem.severity !== 2 || rules.has(problem.ruleId)) return problem;
    const message = `${problem.message} (suppressed)`;
    const fixes = { fix: undefined, suggestions: undefined };
    return { ...problem, ...fixes, message, severity: 0, isSuppressed: true };
  });
}

export class Suppressions {
  readonly #flags: ParsedFlags;
  readonly #isSupported: boolean;
  readonly #byDirectory = new Map<string, Promise<Loaded | undefined>>();

  constructor(
    private readonly spec: EditorSpec,
    eslintVersion: string,
  ) {
    this.#isSupported = versionNumber(eslintVersion) >= FIRST_VERSION;
    this.#flags = this.#isSupported ? parseFlags(spec) : {};
  }

  /** Whether `eslint FILE` fails once a problem of this file has gone. */
  async mustStayUsed(file: string): Promise<boolean> {
    return !this.#flags.passOnUnprunedSuppressions && (await this.#find(file)) !== undefined;
  }

  /** The rules whose fixes this version's `--fix` leaves out, however many problems they have. */
  async unfixed(file: string): Promise<string[]> {
    return (await this.#find(file))?.unfixedIn(file) ?? [];
  }

  /** `unused` names the rules that have fewer errors than are suppressed. */
  async apply(file: string, all: Problem[]): Promise<{ shown: Problem[]; unused: string[] }> {
    const found = await this.#find(file);
    if (!found) return { shown: all, unused: [] };
    const { service, byFile, cwd } = found;
    const result = { filePath: file, messages: all, suppressedMessages: [] };
    const { results, unused } = service.applySuppressions([result], byFile);
    const rules = Object.keys(unused[relative(cwd, file)] ?? {});
    return { shown: results[0]?.messages ?? all, unused: rules };
  }

  /**
   * The command reads the file of its working directory, which in a monorepo may be above or
   * below the config's. The nearest one that has an entry for this file counts.
   */
  async #find(file: string): Promise<Loaded | undefined> {
    if (!this.#isSupported) return undefined;
    const given = this.#flags.suppressionsLocation;
    for (const cwd of given ? [this.spec.cwd] : workingDirectories(file)) {
      if (!this.#byDirectory.has(cwd)) this.#byDirectory.set(cwd, load(this.spec, cwd, given));
      const loaded = await this.#byDirectory.get(cwd);
      if (loaded?.byFile[relative(cwd, file)]) return loaded;
    }
    return undefined;
  }
}
