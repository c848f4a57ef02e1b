// Runs a tool's own executable script in this process, again and again, as Node would run it once.
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { whyCutShort } from "../../write/early-exit";
import { link } from "../link";

export interface Ending {
  code: number;
  /** Whether an error went uncaught, or the script was cut off with work in hand. */
  crashed: boolean;
  /** Whether it ran out of things to wait for without having chosen an exit code. */
  hasPeteredOut: boolean;
}

/** How long what is left running after `process.exit` gets to finish. */
const EXIT_GRACE = 1000;
const EVENTS = ["uncaughtException", "unhandledRejection", "beforeExit"];

let runs = 0;

/** Only the script is evaluated anew. The modules that it loads stay, and they are what is slow. */
function evaluate(script: string, isModule: boolean): void {
  if (isModule) return void import(`${pathToFileURL(script).href}?run=${++runs}`);
  const require = createRequire(script);
  delete require.cache[script];
  require(script);
}

/** `onExit` is called where a process would be gone, although this one's code may run on. */
export function runScript(
  { path, isModule, directory }: { path: string; isModule: boolean; directory: string },
  args: string[],
  onExit: () => void,
): Promise<Ending> {
  const events: EventEmitter = process;
  const listeners = new Set(EVENTS.flatMap((event) => events.listeners(event)));
  const exitSignal = new Error("process.exit was called.");
  let code: number | undefined;
  let crashed = false;
  let timer: NodeJS.Timeout | undefined;

  return new Promise((resolve) => {
    function end(): void {
      link.ref();
      clearTimeout(timer);
      for (const event of EVENTS) {
        const added = events.listeners(event).filter((listener) => !listeners.has(listener));
        for (const listener of added) events.off(event, listener as () => void);
      }
      onExit();
      const chosen = code ?? process.exitCode;
      resolve({ code: Number(chosen ?? 0), crashed, hasPeteredOut: chosen === undefined });
    }

    function exitWith(exitCode: number): void {
      if (code !== undefined) return;
      code = exitCode;
      onExit();
      timer = setTimeout(() => ((crashed = true), end()), EXIT_GRACE).unref();
    }

    process.exit = (exitCode) => {
      const asked = Number(exitCode ?? process.exitCode ?? 0);
      const reason = asked === 0 && whyCutShort(directory);
      if (reason) process.stderr.write(`keg: ${reason}\n`);
      crashed ||= Boolean(reason);
      exitWith(reason ? 2 : asked);
      throw exitSignal;
    };
    process.on("uncaughtException", (error) => {
      if (error === exitSignal) return;
      crashed = true;
      if (process.listenerCount("uncaughtException") > 1) return;
      process.stderr.write(`${inspect(error)}\n`);
      exitWith(1);
    });
    // A process ends when it has nothing left to wait for. The link must not count as something.
    process.on("beforeExit", end);
    link.unref();
    process.exitCode = undefined;
    process.argv.splice(1, Infinity, path, ...args);
    setImmediate(evaluate, path, isModule);
  });
}
