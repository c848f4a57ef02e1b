// The flags that depend on what Prettier's config says for a piped text.
import type { CommandLine } from "../../protocol/requests";
import type { WorkerSpec } from "../../protocol/worker";
import { withFlags, withoutOption } from "../../text/arguments";
import { readFlags } from "./flags";
import { optionsFor } from "./options";
import { loadPrettier } from "./service";

export async function prettierArguments(spec: WorkerSpec, run: CommandLine): Promise<string[]> {
  const { file, defaultConfig, indentation } = run;
  let { args } = run;
  if (!file || (!defaultConfig && !indentation)) return args;
  try {
    const prettier = await loadPrettier(spec);
    const flags = readFlags(args);
    const { config, editorconfig } = flags;
    if (defaultConfig && config === undefined) {
      const found = await prettier.resolveConfig(file, { editorconfig });
      if (!found) args = withFlags(args, `--config=${(flags.config = defaultConfig)}`);
    }
    if (!indentation) return args;
    const { printWidth = 80, tabWidth = 2 } = await optionsFor(prettier, flags, file);
    const width = printWidth - indentation.replaceAll("\t", " ".repeat(tabWidth)).length;
    return withFlags(withoutOption(args, "--print-width"), `--print-width=${Math.max(width, 1)}`);
  } catch {
    // The command meets the same broken config, and reports it in its own words.
    return args;
  }
}
