// Stands in for eslint, eslint_d and xo. Flags that are not named here are the tool's to read.
import { resolve } from "node:path";
import { Failure } from "../../failure";
import { valuesOf, withoutOption } from "../../text/arguments";
import { EXIT, readStdin, readStdinBytes, runMain, warn } from "../../io";
import { DAEMON_COMMANDS, applyLifetime, control } from "./daemon";
import { findLinter, missPolicy } from "./tool";
import { finish, namesDescriptor, runCold, runWarm } from "../stand-in";

/** These start other programs, which talk to the user. */
const INTERACTIVE = /^--(init|mcp|inspect-config|open)$/;

/** In such a run typescript-eslint keeps fixed texts out of its program, as no warm worker can. */
const DRY_RUN = /^--fix-dry-run(=true)?$/;

async function withoutEslint(fixToStdout: boolean): Promise<number> {
  if (missPolicy() === "fail") {
    console.error(`keg-lint: Failed to resolve eslint - No ESLint found from ${process.cwd()}`);
    return EXIT.problems;
  }
  if (fixToStdout) process.stdout.write(await readStdinBytes(Infinity));
  return EXIT.done;
}

runMain("keg-lint", async (words) => {
  const watches = words.includes("--watch");
  const args = withoutOption(words, "--eslint-path").filter((arg) => arg !== "--watch");
  const [first = ""] = args;
  const name = valuesOf(args, "--stdin-filename").at(-1);
  const file = name ? resolve(name) : undefined;
  if (first === "--for-ale" && file) return (await import("../vim-commands")).lintAsJson(file);
  const eslintPath = valuesOf(words, "--eslint-path").at(-1);
  const { program, install } = await findLinter(eslintPath, file);
  if (DAEMON_COMMANDS.includes(first)) return control(first, program, install);

  const readsStdin = args.includes("--stdin") || (program === "xo" && args.includes("-"));
  const fixToStdout = args.includes("--fix-to-stdout");
  if (fixToStdout && !readsStdin) throw new Failure("request", "--fix-to-stdout needs --stdin.");
  if (watches && readsStdin) {
    throw new Failure("request", "--watch follows files, so it cannot be used with --stdin.");
  }
  if (!install) return withoutEslint(fixToStdout);
  if (args.length === 1 && first === "--version" && install.version) {
    console.log(program === "xo" ? install.version : `v${install.version}`);
    return EXIT.done;
  }

  const previewsFixes = !readsStdin && args.some((arg) => DRY_RUN.test(arg));
  // With TIMING, ESLint prints its table as the process exits.
  const needsProcess =
    previewsFixes ||
    process.env.TIMING ||
    namesDescriptor(args) ||
    args.some((arg) => INTERACTIVE.test(arg));
  if (needsProcess && watches) {
    const unfit = "--fix-dry-run, TIMING, an interactive flag or a path such as /dev/stdout";
    throw new Failure("request", `--watch cannot be used with ${unfit}.`);
  }
  if (needsProcess && !fixToStdout) return runCold({ program, install, args });

  await applyLifetime();
  if (watches && !args.some((arg) => /^(-h|--help|-v|--version)$/.test(arg))) {
    return (await import("./watch")).watch(args, () => findLinter(eslintPath));
  }
  const piped = readsStdin ? { text: await readStdin(name), file, fixToStdout } : {};
  return finish(await runWarm({ program, install, args, ...piped }, warn));
});
