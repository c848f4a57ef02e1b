// Whether a project's own rules carry anything from one lint to the next. Nobody has tried these
// with `eslint --cache`, as users have a published plugin's, so keg looks at their variables.
import { readFileSync } from "node:fs";
import { types } from "node:util";
import { bypassingHooks } from "../hooks/file-system";
import { openInspector } from "../hooks/inspector";

/** The nearest values come first, and a rule's own are near. */
const MAX_VALUES = 20_000;
const HANDOVER = "keg.scopes";

interface Scope {
  description: string;
  object: Record<string, unknown>;
}

interface Reply {
  result: { objectId?: string };
  internalProperties?: { name: string; value?: { objectId?: string } }[];
}

/** Only V8's inspector can see a function's variables. Within one thread it answers at once. */
function scopesOf(action: object): Scope[] {
  const session = openInspector();
  function post(method: string, params: object): Reply | undefined {
    let reply;
    session.post(method, params, (_error, result) => (reply = result));
    return reply;
  }
  const [key, slot] = [Symbol.for(HANDOVER), `globalThis[Symbol.for("${HANDOVER}")]`];
  try {
    Reflect.set(globalThis, key, action);
    const objectId = post("Runtime.evaluate", { expression: slot })?.result.objectId;
    const { internalProperties } =
      post("Runtime.getProperties", { objectId, ownProperties: true }) ?? {};
    const scopes = internalProperties?.find(({ name }) => name === "[[Scopes]]")?.value;
    Reflect.set(globalThis, key, []);
    const functionDeclaration = `function () { ${slot} = this; }`;
    post("Runtime.callFunctionOn", { objectId: scopes?.objectId, functionDeclaration });
    return Array.from(Reflect.get(globalThis, key) as Scope[]);
  } finally {
    Reflect.deleteProperty(globalThis, key);
    session.disconnect();
  }
}

function propertiesOf(value: object): unknown[] {
  return Object.entries(Object.getOwnPropertyDescriptors(value)).flatMap(([name, property]) =>
    property.enumerable ? [name, property.value as unknown] : [],
  );
}

function variablesOf(action: object, source: string): unknown[] {
  const names = new Set(source.match(/[\p{ID_Continue}$]+/gu));
  return scopesOf(action).flatMap(({ description, object }) => {
    if (description === "Global")
      return names.has("globalThis") || names.has("global") ? [globalThis] : [];
    return Object.keys(object).flatMap((name) => (names.has(name) ? [object[name]] : []));
  });
}

export class RuleStates {
  /** For each of the project's own rules, all that it could reach before it linted. */
  readonly #before = new Map<object, { name: string; values: unknown[] }>();
  readonly #met = new WeakSet<object>();
  readonly #texts = new Map<string, string>();

  constructor(private readonly ownFiles: () => string[]) {}

  /** Gives a function that forgives these rules what they have kept so far. */
  watch(rules: [name: string, rule: { create?: unknown }][]): () => void {
    const unmet = rules.filter(([, rule]) => !this.#met.has(rule) && this.#met.add(rule));
    for (const file of unmet.length > 0 ? this.ownFiles() : []) this.#read(file);
    const own = unmet.filter(([, rule]) => this.#isOwn(rule.create));
    const note = (): void => {
      for (const [name, rule] of own)
        this.#before.set(rule, { name, values: this.#valuesOf(rule) });
    };
    note();
    return note;
  }

  isWatched(name: string): boolean {
    return [...this.#before.values()].some((each) => each.name === name);
  }

  /** The name of a rule that has changed any of its values. */
  findRemembering(): string | undefined {
    return [...this.#before].find(([rule, { values }]) => {
      const now = this.#valuesOf(rule);
      return (
        now.length !== values.length || now.some((value, index) => !Object.is(value, values[index]))
      );
    })?.[1].name;
  }

  #read(file: string): void {
    try {
      if (!this.#texts.has(file))
        this.#texts.set(
          file,
          bypassingHooks(() => readFileSync(file, "utf8")),
        );
    } catch {
      // It was only looked for.
    }
  }

  #isOwn(value: unknown): boolean {
    if (typeof value !== "function") return false;
    const source = Function.prototype.toString.call(value);
    return [...this.#texts.values()].some((text) => text.includes(source));
  }

  #valuesOf(rule: object): unknown[] {
    const values: unknown[] = [];
    const reached = new Set([rule]);
    for (const each of reached) {
      for (const value of this.#partsOf(each)) {
        if (values.push(value) > MAX_VALUES) return values;
        if (Object(value) === value) reached.add(value as object);
      }
    }
    return values;
  }

  #partsOf(value: object): unknown[] {
    const isOpaque =
      types.isProxy(value) || types.isModuleNamespaceObject(value) || ArrayBuffer.isView(value);
    if (isOpaque || value === process) return [];
    if (types.isMap(value) || types.isSet(value)) return [...value.entries()].flat();
    if (typeof value !== "function") return propertiesOf(value);
    if (!this.#isOwn(value)) return [];
    return [...propertiesOf(value), ...variablesOf(value, Function.prototype.toString.call(value))];
  }
}
