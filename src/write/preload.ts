// Preloaded in a tool that runs cold, so that its writes are as safe as those of a warm run.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { bypassingHooks } from "../hooks/file-system";
import { WriteCollector, collectInThread } from "./collector";
import { ENDING_SIGNALS, describeFailure } from "./commit";
import { whyCutShort } from "./early-exit";
import { writeSafelySync } from "./safe-write";

function commitAtExit(toolDirectory: string): void {
  // What a later `exit` handler writes could never be committed, so it is not collected.
  let hasExited = false;
  const collector = new WriteCollector(toolDirectory, () => !hasExited);
  process.on("exit", () => {
    hasExited = true;
    // No event loop runs from here on, so a signal that has a listener never arrives.
    for (const signal of ENDING_SIGNALS) process.on(signal, () => {});
    for (const write of collector.take()) {
      try {
        bypassingHooks(() => writeSafelySync(write));
      } catch (error) {
        process.exitCode = 2;
        writeSync(2, `keg: ${describeFailure(write, error)}\n`);
      }
    }
  });
}

function failOnEarlyExit(toolDirectory: string): void {
  const [exit, flags] = [process.exit.bind(process), process.argv.slice(2)];
  process.exit = (code) => {
    const reason = Number(code ?? process.exitCode ?? 0) === 0 && whyCutShort(toolDirectory, flags);
    if (reason) writeSync(2, `keg: ${reason}\n`);
    return exit(reason ? 2 : (code ?? process.exitCode));
  };
}

const toolDirectory = process.env.KEG_PRIVATE_TOOL;
delete process.env.KEG_PRIVATE_TOOL;
if (!isMainThread) {
  collectInThread();
} else if (toolDirectory) {
  commitAtExit(toolDirectory);
  failOnEarlyExit(toolDirectory);
}
