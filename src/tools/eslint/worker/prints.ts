// What configs and plugins print is part of a command's output, also where they print it only once.
import { digest } from "../../../digest";
import { currentScope } from "../../../freshness/readers";
import type { WorkerContext } from "../../../worker/context";
import type { Print } from "../../../worker/command/streams";
import type { LinterHook } from "./linter-hook";

/** Node prints a warning a little after the code that caused it has run. */
const WARNING = /^\(node:\d+\) /;
/** Node adds this to the first warning of a process. */
const HINT = /^\(Use `.* --trace-.*\n/m;
const IN_EACH_RUN = /^\(node:\d+\) ESLint\w*Warning/;

export class Prints {
  /** What was printed as the setup loaded, which it does only once in a worker. */
  #ofSetup: Print[] = [];
  #hint?: string;

  constructor(
    private readonly context: WorkerContext,
    private readonly hook: LinterHook,
  ) {
    // Node gives some warnings only once in a process, so a reload would not bring those back.
    context.freshness.onReload.push(
      () => (this.#ofSetup = this.#ofSetup.filter(({ text }) => WARNING.test(text))),
    );
  }

  note(print: Print, isByTool: () => boolean): void {
    const { hook } = this;
    const { store, requests } = this.context;
    this.#hint ??= HINT.exec(print.text)?.[0];
    if (IN_EACH_RUN.test(print.text)) return;
    const isWarning = WARNING.test(print.text);
    if (currentScope().isLinting || (isWarning && hook.hasSeenFile)) {
      hook.prints++;
      store.printed.add(digest(print.text.replace(WARNING, "")));
    } else if (requests === 1 && !hook.hasSeenFile && (isWarning || !isByTool())) {
      const isRepeat = isWarning && this.#ofSetup.some(({ text }) => text === print.text);
      if (!isRepeat) this.#ofSetup.push(print);
    }
  }

  /** A run's output, as it would be had the run loaded the setup itself. */
  withSetup(output: Print[]): Print[] {
    const isMissing = ({ text }: Print): boolean => !output.some((print) => print.text === text);
    const all = [...this.#ofSetup.filter(isMissing), ...output];
    const first = all.findIndex(({ text }) => WARNING.test(text));
    return all.map((print, index) => {
      const flag = /DeprecationWarning/.test(print.text) ? "deprecation" : "warnings";
      const hint = index === first ? this.#hint?.replace(/(?<=--trace-)\w+/, flag) : "";
      return WARNING.test(print.text)
        ? { ...print, text: print.text.replace(HINT, "") + (hint ?? "") }
        : print;
    });
  }
}
