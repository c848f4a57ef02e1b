// Stores that a text is formatted, for Prettier's command. What it would change is not stored.
import { resolve } from "node:path";
import { digest } from "../../../digest";
import { rewriteSources } from "../../../hooks/modules";
import type { InputSet } from "../../../store/input-set";
import type { Store } from "../../../store/store";

const HOOK = "keg.format";
/** Where the command of Prettier 2 and 3 formats a file. Without it, no single file is stored. */
const CALL = /return (prettier\w*)\.formatWithCursor\(input, opt\);/;
const COMMAND_FILE = /\/prettier\d*\/(internal\/(legacy-)?cli\.mjs|cli\.js)$/;

type Options = { filepath?: string; cursorOffset?: number };
type Result = { formatted: string };
type Format = (text: string, options: Options) => Result | Promise<Result>;

export interface FormatListener {
  /** Before each file. */
  onFile(file: string): void;
  /** Whether undeclared code may take part, which has to see every file. */
  hasUndeclared(options: object): boolean;
  onReuse(inputSet: InputSet): void;
  /** How much has been printed so far. */
  printed(): number;
}

export function storeFormats(store: Store, listener: FormatListener): void {
  function formatOrRecall(format: Format, text: string, options: Options): ReturnType<Format> {
    listener.onFile(options.filepath ?? "");
    if (!options.filepath || (options.cursorOffset ?? -1) >= 0) return format(text, options);
    const [key, hash] = [options.filepath, digest(JSON.stringify(options) + text)];
    const [found] = listener.hasUndeclared(options) ? [] : store.find(key, hash);
    if (found) {
      listener.onReuse(found.inputSet);
      return { formatted: text };
    }
    const before = listener.printed();
    const note = (result: Result): Result => {
      const isStorable = result.formatted === text && listener.printed() === before;
      if (!listener.hasUndeclared(options) && isStorable)
        store.keep({ key, hash, file: resolve(key), value: "", restsOn: key });
      return result;
    };
    const result = format(text, options);
    return result instanceof Promise ? result.then(note) : note(result);
  }
  Reflect.set(globalThis, Symbol.for(HOOK), formatOrRecall);
  rewriteSources(COMMAND_FILE, (source) =>
    source.replace(
      CALL,
      `return globalThis[Symbol.for("${HOOK}")]($1.formatWithCursor, input, opt);`,
    ),
  );
}
