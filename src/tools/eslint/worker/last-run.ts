// Even with every answer stored, ESLint matches each file against its config and reads it. So a
// command line that is run again is handed only the files whose answer may have changed, and the
// others' results are put back in their places before ESLint makes its report.
import type { ESLint } from "eslint";
import type { Input } from "../../../freshness/inputs";
import { bypassingHooks } from "../../../hooks/file-system";
import { isUnchanged } from "../../../store/input-set";
import type { AnswerKey, RunInputs } from "../../../store/runs";
import type { StoredLints } from "./stored-lints";

interface Configs {
  getConfig(file: string): unknown;
  isDirectoryIgnored(directory: string): boolean;
}

type Load = "loadConfigArrayForFile" | "loadConfigArrayForDirectory";
export type ConfigLoader = Record<Load, (path: string) => Promise<Configs>>;

interface Linted {
  input: Input;
  /** The stored answer that the result was made from. */
  answer: AnswerKey;
  /** It is JSON, since ESLint changes the results that it is given. */
  result: string;
}

/** The `stylish` formatter needs none of these, and the last is slow to work out. */
const LEFT_OUT = ["filePath", "source", "usedDeprecatedRules"];

/** This holds for one command line, until the setup is reloaded. */
export class LastRun {
  /** Whether the config takes a file, or ignores a directory, whose path then ends in a slash. */
  readonly #verdicts = new Map<string, boolean>();
  /** A path for each config. ESLint warns of some configs as it loads them, so each run must. */
  readonly #loads = new Map<string, Load>();
  readonly #isFixing: boolean;
  #latest = "";
  #linted = new Map<string, Linted>();

  constructor(
    readonly args: string[],
    private readonly stored: StoredLints,
  ) {
    this.#isFixing = args.some((arg) => arg.startsWith("--fix"));
  }

  /** Gives a loader for ESLint's search, which asks the real one only about new paths. */
  async loaderFor(real: ConfigLoader): Promise<ConfigLoader> {
    const verdicts = this.#verdicts;
    const known: Configs = {
      getConfig: (file) => (verdicts.get(file) ? known : undefined),
      isDirectoryIgnored: (directory) => verdicts.get(`${directory}/`) === true,
    };
    const loaded = new Set<Configs>();
    for (const [path, method] of this.#loads) loaded.add(await real[method](path));

    const load = async (method: Load, path: string): Promise<Configs> => {
      const configs = await real[method](path);
      if (loaded.size < loaded.add(configs).size) this.#loads.set(path, method);
      return {
        getConfig: (file) => (
          verdicts.set(file, configs.getConfig(file) !== undefined),
          known.getConfig(file)
        ),
        isDirectoryIgnored: (directory) => (
          verdicts.set(`${directory}/`, configs.isDirectoryIgnored(directory)),
          known.isDirectoryIgnored(directory)
        ),
      };
    };
    const ready = Promise.resolve(known);
    return {
      loadConfigArrayForFile: (path) =>
        verdicts.has(path) ? ready : load("loadConfigArrayForFile", path),
      loadConfigArrayForDirectory: (path) =>
        verdicts.has(`${path}/`) ? ready : load("loadConfigArrayForDirectory", path),
    };
  }

  /** Gives the files that need a lint. The others become inputs of the run as they are. */
  narrow(files: string[], inputs: RunInputs): string[] {
    const before = this.#linted;
    this.#linted = new Map();
    return files.filter((file) => {
      const last = before.get(file);
      const holds =
        last &&
        bypassingHooks(() => isUnchanged(last.input, {})) &&
        this.stored.reuse(file, last.input.value, last.answer, this.#isFixing);
      if (!holds) return true;
      this.#linted.set(file, last);
      inputs.adopt(last.input);
      return false;
    });
  }

  /** Gives the results of all `files` in order, of which ESLint has made `results`. */
  complete(files: string[], results: ESLint.LintResult[], inputs: RunInputs): ESLint.LintResult[] {
    const byFile = new Map(results.map((result) => [result.filePath, result]));
    return files.flatMap((filePath) => {
      const [result, last] = [byFile.get(filePath), this.#linted.get(filePath)];
      if (result) this.#keep(result, inputs);
      if (result || !last) return result ?? [];
      const old = { filePath, ...JSON.parse(last.result) } as ESLint.LintResult;
      if (old.messages.length > 0) inputs.quoted.add(filePath);
      return old;
    });
  }

  #keep(result: ESLint.LintResult, inputs: RunInputs): void {
    const { filePath, messages, output } = result;
    const [input, answer] = [inputs.contentOf(filePath), inputs.answers.get(filePath)];
    // Which problems get fixed depends on the suppressions too.
    const mayBeFixed = messages.length > 0 && this.#isFixing;
    if (!input || !answer || output !== undefined || mayBeFixed) return;
    const keys = Object.keys(result).filter((key) => !LEFT_OUT.includes(key));
    const kept = Object.fromEntries(keys.map((key) => [key, Reflect.get(result, key)]));
    const text = JSON.stringify(kept);
    // Clean files have equal results, which can then share one string.
    if (text !== this.#latest) this.#latest = text;
    this.#linted.set(filePath, { input, answer, result: this.#latest });
  }
}
