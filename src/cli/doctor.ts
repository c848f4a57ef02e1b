import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ask, caller } from "../client/daemon";
import { EXIT } from "../io";

export async function doctor(args: string[]): Promise<number> {
  const [path = "."] = parseArgs({ args, allowPositionals: true }).positionals;
  // A directory is judged by a new file in it.
  const isDirectory = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = resolve(isDirectory ? join(path, "untitled.js") : path);
  const { sections, lines } = await ask("doctor", { ...caller(), file });
  console.log(lines.join("\n"));
  const findings = sections.flatMap((section) => section.findings);
  return findings.some(({ level }) => level === "error") ? EXIT.problems : EXIT.done;
}
