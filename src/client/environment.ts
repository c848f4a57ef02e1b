import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

type Environment = Record<string, string>;

/** Where Volta, mise, asdf and nodenv keep their Nodes, beside the directory of their shims. */
const IN_MANAGER = /^(.*)\/(tools\/image|installs|versions)\//;

/**
 * The variables as they were before a shim started this process. It has put its choice first on
 * the PATH, where that would hide the shim from other projects and outlast an edit of the version.
 */
export function environmentBeforeShim(): Environment {
  const env = process.env as Environment;
  const manager = IN_MANAGER.exec(process.execPath)?.[1];
  if (manager === undefined) return env;
  const entries = env.PATH?.split(delimiter) ?? [];
  const at = entries.findIndex(
    (entry) => dirname(entry) === manager && existsSync(join(entry, "node")),
  );
  if (at < 0) return env;
  const kept = entries.filter((entry, index) => index >= at || !entry.startsWith(`${manager}/`));
  const before: Environment = { ...env, PATH: kept.join(delimiter) };
  // With this, Volta's shim would not look at the project.
  delete before._VOLTA_TOOL_RECURSION;
  return before;
}
