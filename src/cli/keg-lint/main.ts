// Stands in for eslint, eslint_d and xo.
import { resolve } from "node:path";
import { Failure } from "../../failure";
import { EXIT, readStdin, readStdinBytes, runMain, warn } from "../../io";
import { EslintFlags } from "../../tools/eslint/flags";
import { finish, namesDescriptor, runCold, runWarm } from "../stand-in";
import { needsOf, takeOwnFlags } from "./arguments";
import { DAEMON_COMMANDS, applyLifetime, control } from "./daemon";
import { findLinter, missPolicy } from "./tool";

async function withoutEslint(fixToStdout: boolean): Promise<number> {
  if (missPolicy() === "fail") {
    console.error(`keg-lint: Failed to resolve eslint - No ESLint found from ${process.cwd()}`);
    return EXIT.problems;
  }
  if (fixToStdout) process.stdout.write(await readStdinBytes(Infinity));
  return EXIT.done;
}

runMain("keg-lint", async (words) => {
  const { args, watches, fixToStdout, eslintPath } = takeOwnFlags(words);
  const [first = ""] = args;
  const name = new EslintFlags(args).valueOf("stdin-filename");
  const file = name ? resolve(name) : undefined;
  if (first === "--for-ale" && file) return (await import("../vim-commands")).lintAsJson(file);
  // Without piped text, the name means nothing to the tool.
  const mayPipe = args.includes("--stdin") || args.includes("-");
  const linter = await findLinter(eslintPath, mayPipe ? file : undefined);
  const { program, install } = linter;
  if (DAEMON_COMMANDS.includes(first)) return control(first, program, install);

  const { readsStdin, onlyInforms, isCold } = needsOf(linter, args);
  if (fixToStdout && !readsStdin) throw new Failure("request", "--fix-to-stdout needs --stdin.");
  if (watches && readsStdin) {
    throw new Failure("request", "--watch follows files, so it cannot be used with --stdin.");
  }
  if (!install) return withoutEslint(fixToStdout);
  if (args.length === 1 && first === "--version" && install.version) {
    console.log(program === "xo" ? install.version : `v${install.version}`);
    return EXIT.done;
  }

  // With TIMING, ESLint prints its table as the process exits.
  const needsProcess = isCold || process.env.TIMING || namesDescriptor(args);
  if (needsProcess && watches) {
    const unfit = "--fix-dry-run, TIMING, an interactive flag or a path such as /dev/stdout";
    throw new Failure("request", `--watch cannot be used with ${unfit}.`);
  }
  if (needsProcess && !fixToStdout) return runCold({ program, install, args });

  await applyLifetime();
  if (watches && !onlyInforms) {
    return (await import("./watch")).watch(args, () => findLinter(eslintPath));
  }
  const piped = readsStdin ? { text: await readStdin(name), file, fixToStdout } : {};
  return finish(await runWarm({ program, install, args, ...piped }, warn));
});
