// The list of tools. A save runs their fixers in this order, and then the first formatter that applies.
import { eslint } from "./eslint";
import { prettier } from "./prettier";
import type { Tool } from "./tool";

export const TOOLS: Tool[] = [eslint, prettier];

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
