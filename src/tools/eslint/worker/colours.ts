// Before version 10, ESLint's report is coloured by chalk, which decides on colours as it loads.
import { createRequire } from "node:module";
import { join } from "node:path";

/** Makes chalk decide again, for the caller whose streams and arguments the process now has. */
export function chooseColours(eslintDirectory: string): void {
  const fromEslint = createRequire(join(eslintDirectory, "package.json"));
  const { dependencies } = fromEslint("./package.json") as { dependencies: { chalk?: string } };
  if (!dependencies.chalk) return;
  const fromChalk = createRequire(fromEslint.resolve("chalk"));
  delete fromChalk.cache[fromChalk.resolve("supports-color")];
  const { stdout } = fromChalk("supports-color") as { stdout: false | { level: number } };
  (fromEslint("chalk") as { level: number }).level = stdout ? stdout.level : 0;
}
