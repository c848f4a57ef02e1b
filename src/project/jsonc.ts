import { readIfPresent } from "./directories";

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
const TRAILING_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, "g");

/** JSON with comments. One that cannot be read counts as empty, and so excludes nothing. */
export function readConfig<Config extends object>(file: string): Partial<Config> {
  try {
    const text = readIfPresent(file)?.replace(COMMENT, "$1").replace(TRAILING_COMMA, "$1") ?? "";
    // Trimming also takes off a BOM.
    return (JSON.parse(text.trim()) as Config | null) ?? {};
  } catch {
    return {};
  }
}
