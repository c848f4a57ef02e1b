// The options that Prettier's command would format a file with.
import type * as Prettier from "prettier";
import type { EditorSpec } from "../../../protocol/worker";
import type { PrettierFlags } from "../log";
import { askForOptions, onlyConfig } from "./flags";

export type Api = typeof Prettier;
export type OptionsFor = (file: string) => Promise<Prettier.Options>;

export async function configFor(
  prettier: Api,
  { config, editorconfig = true }: Pick<PrettierFlags, "config" | "editorconfig">,
  file: string,
): Promise<Prettier.Options | null> {
  return config === false ? null : prettier.resolveConfig(file, { config, editorconfig });
}

export function optionsResolver(spec: EditorSpec, prettier: Api, flags: PrettierFlags): OptionsFor {
  /** What the flags change in each config. */
  const changes = new Map<string, Prettier.Options>();

  async function changesTo(config: Prettier.Options | null, file: string): Promise<object> {
    const key = JSON.stringify(config);
    const known = changes.get(key);
    if (known) return known;
    // The log has only the JSON of a plugin that a config has imported, so what is equal is left out.
    const changed = Object.entries(await askForOptions(spec, file)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(config?.[name]),
    );
    changes.set(key, Object.fromEntries(changed));
    return Object.fromEntries(changed);
  }

  return async (file) => {
    const config = await configFor(prettier, flags, file);
    // The command refuses an empty value, which formatting would take for the default.
    const hasEmpty = Object.values(config ?? {}).some(
      (each) => each === null || each === undefined,
    );
    const changed = hasEmpty || !onlyConfig(spec) ? await changesTo(config, file) : {};
    return { ...config, ...changed, filepath: file };
  };
}
