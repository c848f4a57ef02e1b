// A user's flags for Prettier, which exports no parser for them. It does declare their types.
import { parseArgs } from "node:util";
import type { Options, SupportOption } from "prettier";

interface Flag {
  name: string;
  value?: string;
}

export interface Flags {
  all: Flag[];
  /** A path, or false for `--no-config`. */
  config?: string | false;
  editorconfig: boolean;
  precedence: string;
  ignorePaths: string[];
  plugins: string[];
  withNodeModules: boolean;
}

const PRECEDENCES = ["cli-override", "file-override", "prefer-file"];
/** The options that are not named after their flags. */
const OPTION_NAMES: Record<string, string> = {
  plugin: "plugins",
  "plugin-search-dir": "pluginSearchDirs",
};

/** The word after a flag may be its value. Only the option's type tells. */
function split(args: string[]): Flag[] {
  const { tokens } = parseArgs({ args, strict: false, tokens: true });
  return tokens.flatMap((token, index) => {
    if (token.kind !== "option") return [];
    const next = tokens[index + 1];
    const word = next?.kind === "positional" ? next.value : undefined;
    return { name: token.name, value: token.value ?? word };
  });
}

function isOn({ name, value }: Flag): boolean {
  return !name.startsWith("no-") && value !== "false";
}

export function readFlags(args: string[]): Flags {
  const all = split(args);
  const last = (name: string): Flag | undefined =>
    all.findLast((flag) => flag.name === name || flag.name === `no-${name}`);
  const values = (name: string): string[] =>
    all.flatMap((flag) => (flag.name === name && flag.value) || []);
  const precedence = values("config-precedence").at(-1) ?? "cli-override";
  if (!PRECEDENCES.includes(precedence)) {
    throw new Error(`Invalid --config-precedence value: ${precedence}`);
  }
  return {
    all,
    config: last("config")?.name === "no-config" ? false : last("config")?.value,
    editorconfig: isOn(last("editorconfig") ?? { name: "editorconfig" }),
    precedence,
    ignorePaths: values("ignore-path"),
    plugins: values("plugin"),
    withNodeModules: isOn(last("with-node-modules") ?? { name: "no-with-node-modules" }),
  };
}

function flagName(option = ""): string {
  return option.replace(/([a-z])([A-Z])/g, "$1-$2").toLowerCase();
}

function valueOf(flag: Flag, { type }: SupportOption): unknown {
  if (type === "boolean" || flag.name.startsWith("no-")) return isOn(flag);
  return type === "int" ? Number(flag.value) : (flag.value ?? "");
}

/** `declared` has the options of the plugins too. Like the command, this passes over all others. */
export function optionsOfFlags({ all }: Flags, declared: SupportOption[]): Options {
  const options: Options = {};
  for (const flag of all) {
    const names = [flag.name, flag.name.replace(/^no-/, "")];
    const option = declared.find(
      ({ name }) => name === OPTION_NAMES[flag.name] || names.includes(flagName(name)),
    );
    if (!option?.name) continue;
    const { name } = option;
    // An option's own name may start with "no".
    const value = valueOf(flagName(name) === flag.name ? { ...flag, name: "" } : flag, option);
    const isList = "array" in option && option.array === true;
    options[name] = isList ? [options[name] ?? [], value].flat() : value;
  }
  return options;
}
