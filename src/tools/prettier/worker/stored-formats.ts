// Stores that a text is formatted, for Prettier's command. What it would change is not stored.
import { resolve } from "node:path";
import { digest } from "../../../digest";
import { callingFiles } from "../../../hooks/call-stack";
import { substitute } from "../../../hooks/file-system";
import { loader } from "../../../hooks/modules";
import type { WorkerContext } from "../../../worker/context";

const HOOK = "keg.format";
/** Where the command of Prettier 2 and 3 formats a file. Without it, no single file is stored. */
const CALL = /return (prettier\w*)\.formatWithCursor\(input, opt\);/;
const COMMAND_FILE = /\/prettier\d*\/(internal\/(legacy-)?cli\.mjs|cli\.js)$/;

type Options = { filepath?: string; cursorOffset?: number };
type Result = { formatted: string };
type Format = (text: string, options: Options) => Result | Promise<Result>;

function withHook(source: string): string {
  return source.replace(
    CALL,
    `return globalThis[Symbol.for("${HOOK}")]($1.formatWithCursor, input, opt);`,
  );
}

/** Prettier 3's command imports the function from an ES module, whose exports cannot be wrapped. */
function rewriteCommand(): void {
  const { _compile } = loader;
  loader._compile = function (source, file, ...rest) {
    return _compile.call(this, COMMAND_FILE.test(file) ? withHook(source) : source, file, ...rest);
  };
  substitute("readFile", ({ path = "" }, { proceed }) => {
    const isImport =
      COMMAND_FILE.test(path) && callingFiles()[0]?.startsWith("node:internal/modules/esm/");
    if (!isImport) return proceed();
    return proceed((content) =>
      typeof content === "string" ? withHook(content) : Buffer.from(withHook(String(content))),
    );
  });
}

export function storeFormats(context: WorkerContext): void {
  const { store, freshness } = context;

  /** Undeclared code has to see every file, so nothing is stored or reused while any is loaded. */
  function hasUndeclared(options: Options): boolean {
    freshness.stateless.noteOptions(options);
    return freshness.stateless.undeclaredModules.length > 0;
  }

  function formatOrRecall(format: Format, text: string, options: Options): ReturnType<Format> {
    const { run } = context;
    run?.noteFile(options.filepath ?? "");
    if (!options.filepath || (options.cursorOffset ?? -1) >= 0) return format(text, options);
    const [key, hash] = [options.filepath, digest(JSON.stringify(options) + text)];
    const [found] = hasUndeclared(options) ? [] : store.find(key, hash);
    if (found) {
      run?.inputs.reused.add(found.inputSet);
      return { formatted: text };
    }
    const printed = run?.output.length;
    const keep = (result: Result): Result => {
      const isStorable = result.formatted === text && context.run?.output.length === printed;
      if (!hasUndeclared(options) && isStorable)
        store.keep({
          key,
          hash,
          file: resolve(key),
          value: "",
          inputsFrom: (it) => it.forFile(key),
        });
      return result;
    };
    const result = format(text, options);
    return result instanceof Promise ? result.then(keep) : keep(result);
  }
  Reflect.set(globalThis, Symbol.for(HOOK), formatOrRecall);
  rewriteCommand();
}
