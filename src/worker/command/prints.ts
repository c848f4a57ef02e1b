// What configs and plugins print is part of a command's output, also where they print it only once.
import { digest } from "../../digest";
import { currentScope } from "../../freshness/readers";
import type { RunResult } from "../../protocol/private";
import type { Workshop } from "../workshop";

export type Print = RunResult["output"][number];

/** Node prints a warning a little after the code that caused it has run. */
const WARNING = /^\(node:\d+\) /;
const IN_EACH_RUN = /^\(node:\d+\) ESLint\w*Warning/;

export class Prints {
  /** What was printed as the setup loaded, which it does only once in a worker. */
  readonly #ofSetup: Print[] = [];

  constructor(private readonly workshop: Workshop) {}

  hear(print: Print, isByTool: () => boolean): void {
    const { hook, store, requests } = this.workshop;
    if (!hook || IN_EACH_RUN.test(print.text)) return;
    const isWarning = WARNING.test(print.text);
    if (currentScope().isLinting || (isWarning && hook.hasMetFile)) {
      hook.stored.prints++;
      store.printed.add(digest(print.text.replace(WARNING, "")));
    } else if (requests === 1 && !hook.hasMetFile && (isWarning || !isByTool())) {
      this.#ofSetup.push(print);
    }
  }

  /** A run's output, as it would be had the run loaded the setup itself. */
  withSetup(output: Print[]): Print[] {
    const isMissing = ({ text }: Print): boolean => !output.some((print) => print.text === text);
    return [...this.#ofSetup.filter(isMissing), ...output];
  }
}
