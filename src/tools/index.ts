// The list of tools. A save runs their fixers in this order, and then one formatter.
import { biome } from "./biome";
import { eslint } from "./eslint";
import { oxfmt } from "./oxfmt";
import { oxlint } from "./oxlint";
import { prettier } from "./prettier";
import { stylelint } from "./stylelint";
import type { Tool } from "./tool";

export const TOOLS: Tool[] = [oxlint, biome, eslint, stylelint, oxfmt, prettier];

/** The tools as fixers alone. */
export const FIXERS: Tool[] = TOOLS.flatMap((tool) =>
  tool.fixer ? { ...tool, formatter: undefined } : [],
);

/** These are the schemas of all the tools' own options, by name. */
export const TOOL_OPTIONS = Object.fromEntries(
  TOOLS.flatMap((tool) => Object.entries(tool.options)),
);

export function toolsWithIds(ids: string[]): Tool[] {
  return TOOLS.filter(({ id }) => ids.includes(id));
}

/** Whether a file of this name may be a config or an ignore file of any tool. */
export function isSetupFile(name: string): boolean {
  return TOOLS.flatMap(({ setupFiles }) => setupFiles).some((pattern) =>
    pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern,
  );
}
