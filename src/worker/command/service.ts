// A worker that runs the command of ESLint, Prettier or xo, for keg-lint and keg-format.
import { currentScope } from "../../freshness/readers";
import { isEslintInput, isPrettierInput } from "../../freshness/recorders/passing-reads";
import { scriptOf } from "../../project/script";
import type { Run, RunResult } from "../../protocol";
import type { WorkerSpec } from "../../worker-protocol";
import { WriteCollector } from "../../write/collector";
import { LinterHook } from "../eslint/linter-hook";
import { withTextAsFile } from "../eslint/xo";
import type { Freshness } from "../../freshness/freshness";
import { packageDirectory } from "../../hooks/modules";
import { prettierArguments } from "../prettier/command-flags";
import type { Service } from "../service";
import { callingFile } from "../../hooks/call-stack";
import { FixToStdout, printsFixedText } from "./fix-to-stdout";
import { type Ending, runScript } from "./script";
import { Streams } from "./streams";

/** `retire` leaves the next run to a new worker. */
export function commandService(
  spec: WorkerSpec,
  freshness: Freshness,
  retire: () => void,
): Service {
  const name = spec.xo ? "xo" : spec.tool;
  const directory = packageDirectory(name, spec.install);
  const script = { ...scriptOf(directory, name), directory };
  const writes = new WriteCollector(directory);
  const streams = new Streams();
  const hook = spec.tool === "eslint" ? new LinterHook(freshness) : undefined;
  const fixToStdout = new FixToStdout();
  let hasLoadedCode = false;

  // That cache, which ESLint 6 to 8 turn on, takes over the loading of modules from keg's hooks.
  process.env.DISABLE_V8_COMPILE_CACHE = "1";
  // What reaches a worker is for the command that can run more than once.
  delete process.env.PRETTIER_EXPERIMENTAL_CLI;

  freshness.isPassing = (kind, path) => {
    // A rule may use ESLint's own code to list files, and remember them.
    if (currentScope().isLinting) return false;
    if (hook ? isEslintInput() : isPrettierInput(directory, kind, path)) return true;
    hasLoadedCode ||= kind === "content" && path !== script.path && /\.[cm]?[jt]s$/.test(path);
    return false;
  };

  function isToolWriting(): boolean {
    return callingFile()?.startsWith(`${directory}/`) ?? true;
  }

  async function execute(run: Run): Promise<RunResult & Ending> {
    const { args, file, text: input } = run;
    const output: RunResult["output"] = [];
    // What was read between runs is not what this run's writes are made from.
    writes.take();
    streams.connect(run);
    streams.onOutput = (stream, text) => {
      // An editor takes all of stdout for its text, so what a plugin prints must stay out of it.
      if (input !== undefined && stream === "stdout" && !isToolWriting()) stream = "stderr";
      const last = output.at(-1);
      if (last?.stream === stream) last.text += text;
      else output.push({ stream, text });
    };
    const start = (): Promise<Ending> =>
      runScript(script, args, () => (streams.onOutput = undefined));
    const ending = await (name === "xo" && file && input !== undefined
      ? withTextAsFile({ file, text: input }, start)
      : start());
    // ESLint always chooses one, unless it was left waiting for a promise that nothing settles.
    if (name === "eslint" && ending.hasPeteredOut) {
      output.push({ stream: "stderr", text: "keg: ESLint ended before its work was done.\n" });
      Object.assign(ending, { code: 2, crashed: true });
    }
    // Node remembers a module that failed to load, even after the cause is mended.
    if (ending.crashed || (ending.code > 1 && hasLoadedCode)) retire();
    return { output, writes: writes.take(), ...ending };
  }

  return {
    async run(run) {
      hasLoadedCode = false;
      // The directory may have been removed and made again.
      process.chdir(spec.cwd);
      // For the directories that the tool makes, and for what a plugin writes by itself.
      process.umask(run.umask);
      if (name === "prettier") return execute({ ...run, args: await prettierArguments(spec, run) });
      return printsFixedText(run) ? fixToStdout.run(run, execute) : execute(run);
    },
  };
}
