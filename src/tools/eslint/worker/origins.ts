// Finds the undeclared module that a rule's, a parser's or a processor's function comes from.
import type { StatelessCode } from "../../../freshness/stateless";
import { loadedModules } from "../../../hooks/module-cache";

/** These keys lead from a module's exports to the functions that ESLint calls. */
const KEYS = ["default", "plugin", "parser", "rules", "processors", "languages"];
const ENTRY_POINTS = ["create", "parse", "parseForESLint", "preprocess", "postprocess"];
/** These lead to a config's plugins and parser, which are mostly another module's. */
const CONFIG_KEYS = ["configs", "plugins", "languageOptions"];
const COLLECTIONS = ["rules", "processors", "languages", "plugins", "configs"];

/** A plugin may warn, through a proxy, of each outdated config that is read. */
function peek(object: object, key: string): unknown {
  return Reflect.getOwnPropertyDescriptor(object, key)?.value ?? Reflect.get(object, key);
}

/** Maps all that the exports of some modules lead to, to the first module that leads there. */
function exporters(modules: [string, unknown][], followsConfigs: boolean): Map<unknown, string> {
  const files = new Map<unknown, string>();
  const keys = [...KEYS, ...ENTRY_POINTS, ...(followsConfigs ? CONFIG_KEYS : [])];
  function add(file: string, value: unknown, isCollection = false): void {
    if (Object(value) !== value || files.has(value)) return;
    files.set(value, file);
    const isList = isCollection || (followsConfigs && Array.isArray(value));
    for (const key of isList ? [...Object.keys(value as object), ...keys] : keys) {
      try {
        if (key in (value as object))
          add(file, peek(value as object, key), COLLECTIONS.includes(key));
      } catch {
        // A getter has failed to load an optional package, so it has nothing to give.
      }
    }
  }
  for (const [file, exports] of modules) add(file, exports);
  return files;
}

/**
 * Gives, for each function, the undeclared module that it may come from. A declared package's
 * helper can wrap any code, so a function counts as declared only if such a package exports it.
 */
export function originsOf(
  stateless: StatelessCode,
  functions: unknown[],
  mustBeExported = true,
): (string | undefined)[] {
  const undeclared = stateless.undeclaredModules;
  if (undeclared.length === 0 || functions.length === 0) return [];
  const modules = mustBeExported ? loadedModules() : new Map<string, unknown>();
  const declared = [...modules.keys()].filter((file) => stateless.isDeclared(file));
  // A config hands on what others define, so it counts only for what no module exports itself.
  const searches = [false, true].flatMap((followsConfigs) =>
    [undeclared, declared].map((files) => {
      const exports = files.map((file): [string, unknown] => [file, modules.get(file)]);
      let found: Map<unknown, string> | undefined;
      return (value: unknown) => (found ??= exporters(exports, followsConfigs)).get(value);
    }),
  );
  const definers = new Map<string, string | undefined>();
  return functions.map((each) => {
    if (typeof each !== "function") return undefined;
    // A config may have put a function of its own among a declared package's exports.
    const text = Function.prototype.toString.call(each);
    const defines = (file: string): boolean => stateless.defines(file, text);
    if (!definers.has(text)) definers.set(text, undeclared.find(defines));
    if (definers.get(text) || !mustBeExported) return definers.get(text);
    const exporter = searches.find((search) => search(each))?.(each);
    return exporter && stateless.isDeclared(exporter) ? undefined : (exporter ?? undeclared[0]);
  });
}
