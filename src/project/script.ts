import { readFileSync } from "node:fs";
import { extname, join } from "node:path";

/** What Node can load, with a loader for TypeScript. */
export const MODULE_EXTENSIONS = [".js", ".mjs", ".cjs", ".ts", ".mts", ".cts"];

export function isModuleFile(file: string): boolean {
  return MODULE_EXTENSIONS.includes(extname(file));
}

export function isScript(file: string): boolean {
  return isModuleFile(file) || [".jsx", ".tsx"].includes(extname(file));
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
