// Prettier exports no parser for its flags, but its command logs what it has made of them.
import { withFlags } from "../../text/arguments";

/** The flags that keg needs to know of, by Prettier 3's names. Numbers may come as text. */
export interface PrettierFlags {
  _: string[];
  /** A path, or false for `--no-config`. */
  config?: string | false;
  editorconfig?: boolean;
  ignorePath?: string | string[];
  plugins?: string[];
  withNodeModules?: boolean;
  filepath?: string;
  parser?: string;
  printWidth?: number | string;
  tabWidth?: number | string;
  [other: string]: unknown;
}

const API_NAMES: Record<string, string> = { plugin: "plugins", "stdin-filepath": "filepath" };

/** Prettier 3 has renamed the flag. Each version passes over the other one's. */
export function withDebugLog(args: string[], ...flags: string[]): string[] {
  return withFlags(args, "--loglevel=debug", "--log-level=debug", ...flags);
}

/** Before 2.6, the log names options as their flags are spelt. */
export function optionName(flag: string): string {
  return API_NAMES[flag] ?? flag.replace(/-(\w)/g, (_dash, letter: string) => letter.toUpperCase());
}

/** Gives nothing if Prettier has refused the flags. */
export function loggedFlags(log: string): PrettierFlags | undefined {
  const json = / normalized argv: (\{[^\n]*)/.exec(log)?.[1];
  if (!json) return undefined;
  const entries = Object.entries(JSON.parse(json) as Record<string, unknown>);
  const flags = Object.fromEntries(entries.map(([flag, value]) => [optionName(flag), value]));
  return { ...flags, _: (flags._ as unknown[]).map(String) };
}

/** The options for the first file, from its config and the flags. */
export function loggedOptions(log: string): Record<string, unknown> | undefined {
  const json = / applied config-precedence \(\S+\): (\{[^\n]*)/.exec(log)?.[1];
  // JSON has no Infinity, and Prettier lets no option be null.
  const revive = (_name: string, value: unknown): unknown => value ?? Infinity;
  return json ? (JSON.parse(json, revive) as Record<string, unknown>) : undefined;
}
