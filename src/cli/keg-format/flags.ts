// keg has to know before a run whether to wait for piped text. So it reads the plain forms of
// Prettier's command line by itself, and asks Prettier about all others.
import { parseArgs } from "node:util";
import { type PrettierFlags, optionName } from "../../tools/prettier/log";

/** A test compares both lists with Prettier's. For a flag that they lack, Prettier is asked. */
export const SWITCHES =
  `bracket-same-line bracket-spacing cache check color debug-check editorconfig
  error-on-unmatched-pattern experimental-ternaries ignore-unknown insert-pragma
  jsx-bracket-same-line jsx-single-quote list-different require-pragma semi single-attribute-per-line
  single-quote support-info use-tabs version vue-indent-script-and-style with-node-modules
  write`.split(/\s+/);
export const SETTINGS = `arrow-parens cache-location cache-strategy config config-precedence
  cursor-offset embedded-language-formatting end-of-line experimental-operator-position file-info
  find-config-path help html-whitespace-sensitivity ignore-path log-level loglevel object-wrap parser
  plugin plugin-search-dir print-width prose-wrap quote-props range-end range-start stdin-filepath
  tab-width trailing-comma`.split(/\s+/);
export const SHORT_FLAGS: Record<string, string> = {
  c: "check",
  l: "list-different",
  u: "ignore-unknown",
  v: "version",
  w: "write",
};

interface Reading {
  flags: PrettierFlags;
  /** These follow an unknown flag, such as a plugin's, so each may be its value or a path. */
  ambiguous: string[];
  /** Whether Prettier reads the flags in the same way, apart from the ambiguous words. */
  isPlain: boolean;
}

export function readPlainly(args: string[]): Reading {
  const { tokens } = parseArgs({ args, strict: false, tokens: true });
  const reading: Reading = { flags: { _: [] }, ambiguous: [], isPlain: true };
  const { flags, ambiguous } = reading;
  for (let token; (token = tokens.shift());) {
    if (token.kind === "positional") flags._.push(token.value);
    if (token.kind !== "option") continue;
    const name = token.name.length === 1 ? SHORT_FLAGS[token.name] : token.name;
    const [next] = tokens;
    const word = token.value === undefined && next?.kind === "positional" ? next.value : undefined;
    if (name === undefined) {
      reading.isPlain = false;
    } else if (name.startsWith("no-") && token.value === undefined) {
      flags[optionName(name.slice(3))] = false;
    } else if (SWITCHES.includes(name)) {
      flags[optionName(name)] = true;
      if (/^(true|false)$/.test(word ?? "") || token.value !== undefined) reading.isPlain = false;
    } else {
      if (word !== undefined) tokens.shift();
      if (SETTINGS.includes(name)) flags[optionName(name)] = token.value ?? word ?? "";
      else if (word !== undefined) ambiguous.push(word);
    }
  }
  return reading;
}
