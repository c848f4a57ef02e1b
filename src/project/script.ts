import { readFileSync } from "node:fs";
import { join } from "node:path";

export function isScript(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

/** The script that a package installs as the command `name`. */
export function scriptOf(directory: string, name: string): { path: string; isModule: boolean } {
  const { bin, type } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8")) as {
    bin: string | Record<string, string>;
    type?: string;
  };
  const path = join(directory, typeof bin === "string" ? bin : (bin[name] ?? ""));
  return { path, isModule: path.endsWith(".mjs") || (type === "module" && !path.endsWith(".cjs")) };
}
