// Reads single flags of ESLint's where its own parser, optionator, cannot be loaded: the daemon runs
// no project's code, and a command cannot spare the time. For optionator a word's form alone makes
// it a flag, and a flag is never a value, so no table of the options is needed.
import { beforeOperands } from "../../text/arguments";

/** What follows the name without `=` is dropped. */
const FLAG = /^(--?)([a-zA-Z][-a-zA-Z0-9]*)(=)?(.*)$/;

interface Given {
  name: string;
  /** What follows `=`. */
  value?: string;
  /** The next word, if that can be a value. */
  next?: string;
}

export class EslintFlags {
  readonly #given: Given[];

  constructor(words: string[]) {
    const flags = beforeOperands(words);
    this.#given = flags.flatMap((word, index) => {
      const [, dashes, name, equals, value] = FLAG.exec(word) ?? [];
      if (!name) return [];
      const next = flags[index + 1];
      const names = dashes === "-" ? [...name] : [name];
      const last = { value: equals && value, next: FLAG.test(next ?? "") ? undefined : next };
      return names.map((name, index) => ({ name, ...(index === names.length - 1 && last) }));
    });
  }

  /** For a flag that takes no value. The last mention counts. */
  isOn(names: string | string[], byDefault = false): boolean {
    const all = [names].flat();
    const last = this.#given.findLast(({ name }) => all.includes(name.replace(/^no-/, "")));
    if (!last) return byDefault;
    return (last.value?.trim() !== "false") !== last.name.startsWith("no-");
  }

  /** The last value of a flag, under any of its names. */
  valueOf(...names: string[]): string | undefined {
    const last = this.#given.findLast(({ name }) => names.includes(name));
    return last?.value ?? last?.next;
  }
}
