// The flags that depend on what Prettier's config says for a piped text.
import type { CommandLine } from "../../../protocol/requests";
import type { WorkerSpec } from "../../../protocol/worker";
import { withFlags } from "../../../text/arguments";
import { configFor } from "./options";
import { loadPrettier } from "./service";

export async function prettierArguments(spec: WorkerSpec, run: CommandLine): Promise<string[]> {
  const { file, defaultConfig, indentation } = run;
  const given = { ...run.given };
  let { args } = run;
  if (!file || (!defaultConfig && !indentation)) return args;
  try {
    const prettier = await loadPrettier(spec);
    if (defaultConfig && given.config === undefined && !(await configFor(prettier, given, file))) {
      given.config = defaultConfig;
      args = withFlags(args, `--config=${defaultConfig}`);
    }
    if (!indentation) return args;
    const config = await configFor(prettier, given, file);
    const printWidth = given.printWidth ?? config?.printWidth ?? 80;
    const tabWidth = given.tabWidth ?? config?.tabWidth ?? 2;
    const width = printWidth - indentation.replaceAll("\t", " ".repeat(tabWidth)).length;
    return withFlags(args, `--print-width=${Math.max(width, 1)}`);
  } catch {
    // The command meets the same broken config, and reports it in its own words.
    return args;
  }
}
