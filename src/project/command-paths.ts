import { resolve } from "node:path";
import { exists } from "./directories";

/** Gives the paths that a command line may reach. Any word may be a path or begin a pattern. */
export function pathsIn(args: string[], cwd: string): string[] {
  const words = args.map((arg) => arg.replace(/^--[\w-]+=/, "").replace(/[^/]*[*?{].*/s, ""));
  const paths = words.filter((word) => word && !word.startsWith("-"));
  return [cwd, ...paths.map((word) => resolve(cwd, word)).filter(exists)];
}

/** The files and directories that a request is about. */
export function pathsOf(request: unknown, cwd: string): string[] {
  const { file, text, args } = (request ?? {}) as { file?: string; text?: string; args?: string[] };
  if (text !== undefined || !args) return file ? [file] : [];
  return pathsIn(args, cwd);
}
