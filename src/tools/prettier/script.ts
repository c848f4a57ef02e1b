// The flags of Prettier's that keg takes over from the project's script.
import type { Flags } from "../script-flags";

const WITH_VALUE = `config config-precedence ignore-path plugin plugin-search-dir arrow-parens
  embedded-language-formatting end-of-line html-whitespace-sensitivity object-wrap print-width
  prose-wrap quote-props tab-width trailing-comma`;
const SWITCHES = `no-config no-editorconfig no-bracket-spacing no-semi bracket-same-line
  jsx-bracket-same-line jsx-single-quote single-attribute-per-line single-quote use-tabs
  vue-indent-script-and-style insert-pragma require-pragma`;

const ofType = (type: "string" | "boolean", names: string): Flags["followed"] =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, { type }]));

export const SCRIPT_FLAGS: Flags = {
  followed: { ...ofType("string", WITH_VALUE), ...ofType("boolean", SWITCHES) },
  harmless:
    /^(-[cluw]|--(check|write|list-different|ignore-unknown|log-?level|(no-)?cache.*|(no-)?color|no-error-on-unmatched-pattern|experimental-cli))$/,
  remedy: "To match it, give its flags in g:ale_javascript_prettier_options, or in prettierFlags.",
};
