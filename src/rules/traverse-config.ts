import type { Linter } from "eslint";

/** A flat config object without `rules`. The parts of `languageOptions` may stand at the top. */
export interface TraverseConfig {
  /** The name of the code's file, which some parsers go by. */
  filename?: string;
  languageOptions?: object;
  settings?: Record<string, unknown>;
  plugins?: Record<string, object>;
  language?: string;
  /** A parser, or the name of its package. */
  parser?: object | string;
  parserOptions?: object;
  globals?: Record<string, unknown>;
  ecmaVersion?: number | "latest";
  sourceType?: "script" | "module" | "commonjs";
  ecmaFeatures?: Record<string, boolean>;
}

export function toFlatConfig(
  config: Omit<TraverseConfig, "filename">,
  load: (name: string) => unknown,
): Linter.Config {
  if ("rules" in config) {
    throw new TypeError("traverse: the config cannot have rules. Pass a rule to runRuleCode.");
  }
  const { parser, parserOptions, globals, ecmaVersion, sourceType, ecmaFeatures, ...flat } = config;
  const forParser: Record<string, unknown> = { ...parserOptions, ...defined({ ecmaFeatures }) };
  const lifted = defined({
    parser: typeof parser === "string" ? load(parser) : parser,
    parserOptions: Object.keys(forParser).length > 0 ? forParser : undefined,
    globals,
    // Scope analysis reads these two from languageOptions alone.
    ecmaVersion: ecmaVersion ?? forParser.ecmaVersion,
    sourceType: sourceType ?? forParser.sourceType,
  });
  return { ...flat, languageOptions: { ...lifted, ...flat.languageOptions } };
}

function defined(record: object): object {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
}
