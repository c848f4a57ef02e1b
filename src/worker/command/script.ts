// Runs a tool's own executable script in this process, again and again, as Node would run it once.
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { whyCutShort } from "../../write/early-exit";
import { link } from "../link";

export interface Script {
  path: string;
  isModule: boolean;
  directory: string;
}

export interface Ending {
  code: number;
  /** Whether an error went uncaught, or the script was cut off with work in progress. */
  crashed: boolean;
  /** Whether its code went on after `process.exit`. That spoils the worker, but not the result. */
  ranOn: boolean;
  /** Whether it ran out of things to wait for without having chosen an exit code. */
  hasNoExitCode: boolean;
}

type Listener = [event: string, listener: () => void];

/** How long what is left running after `process.exit` gets to finish. */
const EXIT_GRACE = 1000;
const EVENTS = ["uncaughtException", "unhandledRejection", "beforeExit"];
const EXIT_SIGNAL = new Error("process.exit was called.");

const events: EventEmitter = process;
let runs = 0;

function listeners(): Listener[] {
  return EVENTS.flatMap((event) =>
    events.listeners(event).map((each) => [event, each] as Listener),
  );
}

/** Only the script is evaluated anew. The modules that it loads stay, and they are what is slow. */
function evaluate({ path, isModule }: Script): void {
  if (isModule) return void import(`${pathToFileURL(path).href}?run=${++runs}`);
  const require = createRequire(path);
  delete require.cache[path];
  require(path);
}

/** While it is suspended, the process is as if the script had ended. */
export class ScriptRun {
  #code?: number;
  #crashed = false;
  #ranOn = false;
  #timer?: NodeJS.Timeout;
  #leave?: (ending?: Ending) => void;
  /** This class's and the script's listeners are kept here while the script is suspended. */
  #listeners: Listener[] = [
    ["uncaughtException", (error?: unknown) => this.#onUncaught(error)],
    // A process ends when it has nothing left to wait for.
    ["beforeExit", () => this.#end()],
  ];

  /** `onExit` is called where a process would be gone, although this one's code may run on. */
  constructor(
    readonly entry: Script,
    private readonly args: string[],
    private readonly onExit: () => void,
  ) {}

  /** Gives nothing if the script is suspended before its end. */
  start(prepare?: () => void): Promise<Ending | undefined> {
    return this.resume(() => (prepare?.(), evaluate(this.entry)));
  }

  resume(proceed: () => void): Promise<Ending | undefined> {
    const others = new Set(listeners().map(([, listener]) => listener));
    const exit: unknown = Reflect.get(process, "exit");
    const words = process.argv.splice(1, Infinity, this.entry.path, ...this.args);
    for (const [event, listener] of this.#listeners) events.on(event, listener);
    process.exit = (code) => this.#exit(code);
    process.exitCode = undefined;
    // The link must not count as something to wait for.
    link.unref();
    setImmediate(proceed);

    return new Promise((resolve) => {
      this.#leave = (ending) => {
        link.ref();
        this.#listeners = listeners().filter(([, listener]) => !others.has(listener));
        for (const [event, listener] of this.#listeners) events.off(event, listener);
        process.argv.splice(1, Infinity, ...words);
        Reflect.set(process, "exit", exit);
        this.#leave = undefined;
        resolve(ending);
      };
    });
  }

  /** Leaves the script where it is. It must be waiting for something that only `resume` brings. */
  suspend(): void {
    if (this.#code === undefined && !this.#crashed) this.#leave?.();
  }

  #end(): void {
    clearTimeout(this.#timer);
    this.onExit();
    const chosen = this.#code ?? process.exitCode;
    this.#leave?.({
      code: Number(chosen ?? 0),
      crashed: this.#crashed,
      ranOn: this.#ranOn,
      hasNoExitCode: chosen === undefined,
    });
  }

  #exitWith(code: number): void {
    this.#code = code;
    this.onExit();
    this.#timer = setTimeout(() => ((this.#ranOn = true), this.#end()), EXIT_GRACE).unref();
  }

  #exit(code: Parameters<typeof process.exit>[0]): never {
    if (this.#code !== undefined) throw EXIT_SIGNAL;
    const asked = Number(code ?? process.exitCode ?? 0);
    const reason = asked === 0 && whyCutShort(this.entry.directory, this.args);
    if (reason) process.stderr.write(`keg: ${reason}\n`);
    this.#crashed ||= Boolean(reason);
    this.#exitWith(reason ? 2 : asked);
    throw EXIT_SIGNAL;
  }

  #onUncaught(error: unknown): void {
    if (error === EXIT_SIGNAL) return;
    if (this.#code !== undefined) return void (this.#ranOn = true);
    this.#crashed = true;
    if (process.listenerCount("uncaughtException") > 1) return;
    process.stderr.write(`${inspect(error)}\n`);
    this.#exitWith(1);
  }
}
