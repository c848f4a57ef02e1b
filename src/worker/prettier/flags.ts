import { parseArgs } from "node:util";
import type { Options, SupportOption } from "prettier";

export interface Flags {
  options: Options;
  /** A path, or false for `--no-config`. */
  config?: string | false;
  editorconfig: boolean;
  precedence: string;
  ignorePaths: string[];
  withNodeModules: boolean;
}

const COMMAND_FLAGS = ["config", "config-precedence", "ignore-path", "plugin", "log-level"];

function camelCase(name: string): string {
  return name.replace(/-(.)/g, (_match, letter: string) => letter.toUpperCase());
}

/** Reads a user's Prettier flags, by the option types that this Prettier declares. */
export function readFlags(args: string[], supported: SupportOption[]): Flags {
  const types = new Map(supported.map((option) => [option.name, option.type]));
  const takesValue = (name: string): boolean =>
    COMMAND_FLAGS.includes(name) || (types.get(camelCase(name)) ?? "boolean") !== "boolean";
  const withValues = args.map((arg) => arg.slice(2).split("=")[0] ?? "").filter(takesValue);
  const { tokens } = parseArgs({
    args,
    options: Object.fromEntries(withValues.map((name) => [name, { type: "string" }])),
    strict: false,
    tokens: true,
  });

  const plugins: string[] = [];
  const flags: Flags = {
    options: {},
    editorconfig: true,
    precedence: "cli-override",
    ignorePaths: [],
    withNodeModules: false,
  };
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, value = "" } = token;
    const option = camelCase(name.replace(/^no-/, ""));
    if (name === "config") flags.config = value;
    else if (name === "no-config") flags.config = false;
    else if (name === "no-editorconfig") flags.editorconfig = false;
    else if (name === "config-precedence") flags.precedence = value;
    else if (name === "ignore-path") flags.ignorePaths.push(value);
    else if (name === "with-node-modules") flags.withNodeModules = true;
    else if (name === "plugin") flags.options.plugins = (plugins.push(value), plugins);
    else if (types.get(option) === "int") flags.options[option] = Number(value);
    else if (value && types.get(option) !== "boolean") flags.options[option] = value;
    else flags.options[option] = !name.startsWith("no-") && value !== "false";
  }
  return flags;
}
