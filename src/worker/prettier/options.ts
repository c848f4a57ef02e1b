// The options that Prettier's command would format a file with.
import type * as Prettier from "prettier";
import { type Flags, optionsOfFlags } from "./flags";

type Normalize = (
  options: Prettier.Options,
  declared: Prettier.SupportOption[],
  settings: { logger: false },
) => unknown;

/** What Prettier 3, and Prettier 2, share with their own commands. */
interface Internals {
  normalizeOptions?: Normalize;
  optionsNormalizer?: { normalizeApiOptions: Normalize };
}

export type Api = typeof Prettier & { __internal?: Internals };

async function declaredOptions(prettier: Api, plugins: unknown): Promise<Prettier.SupportOption[]> {
  const settings = { plugins: Array.isArray(plugins) ? plugins : [], showDeprecated: true };
  const before = prettier.version.startsWith("1.") ? [null] : [];
  const getSupportInfo = prettier.getSupportInfo as (...args: unknown[]) => unknown;
  return ((await getSupportInfo(...before, settings)) as Prettier.SupportInfo).options;
}

export async function optionsFor(
  prettier: Api,
  flags: Flags,
  file: string,
): Promise<Prettier.Options> {
  const { config, editorconfig, precedence } = flags;
  const found =
    config === false ? null : await prettier.resolveConfig(file, { config, editorconfig });
  // Formatting checks the options too, but takes an empty value for the default.
  const hasEmpty = Object.values(found ?? {}).some((each) => each === null || each === undefined);
  if (flags.all.length === 0 && !hasEmpty) return { ...found, filepath: file };

  const declared = await declaredOptions(prettier, found?.plugins ?? flags.plugins);
  const { normalizeOptions, optionsNormalizer } = prettier.__internal ?? {};
  const check = normalizeOptions ?? optionsNormalizer?.normalizeApiOptions;
  if (found) check?.(found, declared, { logger: false });

  const options = optionsOfFlags(flags, declared);
  if (precedence === "prefer-file") return { ...(found ?? options), filepath: file };
  const [weak, strong] = precedence === "file-override" ? [options, found] : [found, options];
  return { ...weak, ...strong, filepath: file };
}
