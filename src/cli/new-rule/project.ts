import fs from "node:fs";
import path from "node:path";
import { type Manifest, findNearest, upwards } from "../../project/directories";
import { FLAT_CONFIG_NAMES, RC_NAMES } from "../../tools/eslint/find";

/** What the scaffold needs to know in order to fit in. */
export interface Project {
  root: string;
  /** The flat config, if there is one. */
  config: string | undefined;
  hasEslintrc: boolean;
  format: "module" | "commonjs";
  hasLocalPlugin: boolean;
  usesEslint8: boolean;
  /** The nearest package.json, which may be yet to write. */
  manifestFile: string;
  /** What that file declares to be stateless, if it has such a list. */
  stateless: unknown[] | undefined;
}

export function inspectProject(cwd: string): Project {
  // ESLint ignores every .eslintrc once it finds a flat config, however far up.
  const config = findUp(cwd, FLAT_CONFIG_NAMES);
  const eslintrc = config ? undefined : findUp(cwd, RC_NAMES);
  const anchor = config ?? eslintrc ?? findUp(cwd, ["package.json"]);
  const root = anchor ? path.dirname(anchor) : cwd;
  const text = config ? fs.readFileSync(config, "utf8") : "";
  const stateless = manifest(root, "package.json").keg?.stateless;
  return {
    root,
    config,
    hasEslintrc: eslintrc !== undefined,
    format: config ? formatOf(config, text) : "module",
    hasLocalPlugin: /["'`]local\/|\bplugins\s*:\s*\{[^}]*\blocal\b/.test(text),
    usesEslint8: /^8\./.test(manifest(root, "node_modules/eslint/package.json").version ?? ""),
    manifestFile: findUp(root, ["package.json"]) ?? path.join(root, "package.json"),
    stateless: Array.isArray(stateless) ? stateless : undefined,
  };
}

function formatOf(config: string, text: string): Project["format"] {
  if (/\.m[jt]s$/.test(config)) return "module";
  if (config.endsWith(".cjs")) return "commonjs";
  // Node and TypeScript both allow `import` in a package that does not say `"type": "module"`.
  if (/^export\s+default\b/m.test(text)) return "module";
  if (/^(module\.exports|export)\s*=/m.test(text) || config.endsWith(".cts")) return "commonjs";
  if (config.endsWith(".ts")) return "module";
  return manifest(path.dirname(config), "package.json").type === "module" ? "module" : "commonjs";
}

function manifest(directory: string, name: string): Manifest {
  const file = findUp(directory, [name]);
  try {
    // The decoder drops a byte order mark.
    return file ? (JSON.parse(new TextDecoder().decode(fs.readFileSync(file))) as object) : {};
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${(cause as Error).message}`, { cause });
  }
}

function findUp(directory: string, names: string[]): string | undefined {
  return findNearest(upwards(directory), names);
}
