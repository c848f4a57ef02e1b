// All that a plugin's rules can reach before they lint. If any of it changes, they may be carrying
// something from one file to the next.
import Module from "node:module";
import { types } from "node:util";
import { hiddenValuesOf } from "../hooks/hidden-values";
import { type PluginCode, sourceOf, wordsIn } from "./plugin-code";
import { weakEntriesReader } from "./weak-entries";

/** The nearest values come first, and a rule's own are near. */
const MAX_OBJECTS = 20_000;
/** The inspector copies all variables around a function. These take about a third of a second. */
const MAX_COPIES = 300_000;
const COPIES_PER_CALL = 200;
/** More are a library's exports, which a compiler has copied into the plugin. */
const MAX_GETTERS = 100;
const ASSIGNMENT =
  /(?:(?<![\w$])[\w$]+|[[{][^[\]{};]*[\]}])\s*(?:[-+*/%&|^<>?]*=(?![=>])|\+\+|--)|(?:\+\+|--)\s*[\w$]+/g;

export type NamedRule = [name: string, rule: { create?: unknown }];

interface Snapshot {
  /** The nearest rule that reaches these parts. */
  rule: string;
  read: () => unknown[];
  parts: unknown[];
}

/** A getter is looked into, never called. */
function propertiesOf(value: object): unknown[] {
  const properties = Object.entries<{ enumerable?: boolean; get?: unknown; value?: unknown }>(
    Object.getOwnPropertyDescriptors(value),
  ).filter(([, { enumerable }]) => enumerable);
  const isLibrary = properties.filter(([, { get }]) => get).length > MAX_GETTERS;
  return properties.flatMap(([name, { get, value }]) => [name, get && !isLibrary ? get : value]);
}

export class PluginState {
  /** False where the rules reach something that has not been looked into. */
  isInFullView = true;
  #snapshots: Snapshot[] = [];
  #copies = 0;

  constructor(
    private readonly rules: NamedRule[],
    readonly code: PluginCode,
  ) {
    this.take();
  }

  take(): void {
    [this.#snapshots, this.#copies] = [[], 0];
    const creates = new Set(this.rules.map(([, rule]) => rule.create ?? rule));
    const reached = new Map<object, string>(this.rules.map(([name, rule]) => [rule, name]));
    for (const [value, rule] of reached) {
      for (const part of this.#partsOf(value, rule, creates)) {
        if (Object(part) !== part || reached.has(part as object)) continue;
        if (reached.size < MAX_OBJECTS) reached.set(part as object, rule);
        else this.isInFullView = false;
      }
    }
  }

  /** The name of a rule that reaches a changed value. */
  findChanged(): string | undefined {
    return this.#snapshots.find(({ read, parts }) => {
      const now = read();
      return now.length !== parts.length || now.some((part, at) => !Object.is(part, parts[at]));
    })?.rule;
  }

  #note(rule: string, read: () => unknown[], parts = read()): unknown[] {
    this.#snapshots.push({ rule, read, parts });
    return parts;
  }

  #passOver(): [] {
    this.isInFullView = false;
    return [];
  }

  #partsOf(value: object, rule: string, creates: Set<unknown>): unknown[] {
    // jiti puts a proxy around each module's exports. Only its target is looked into.
    if (types.isProxy(value)) return [...this.#passOver(), ...hiddenValuesOf(value).fields];
    if (typeof value === "function")
      return this.#noteFunction(value, rule, creates.has(value) || value.name === "create");
    if (types.isWeakMap(value) || types.isWeakSet(value))
      return this.#note(rule, weakEntriesReader(value));
    if (value === process || value instanceof Module || ArrayBuffer.isView(value)) return [];
    if (types.isMap(value) || types.isSet(value))
      return this.#note(rule, () => [...value.entries()].flat());
    // A class's source holds all its methods.
    const maker: unknown = Reflect.getPrototypeOf(value)?.constructor;
    const hasFields = typeof maker === "function" && sourceOf(maker).includes("this.#");
    const fields = hasFields ? this.#note(rule, () => hiddenValuesOf(value).fields) : [];
    return [...this.#note(rule, () => propertiesOf(value)), ...fields, maker];
  }

  #noteFunction(action: object, rule: string, isCreate: boolean): unknown[] {
    if (this.#copies > MAX_COPIES) return this.#passOver();
    if (!this.code.takes(action, isCreate)) return [];
    const source = sourceOf(action);
    const names = wordsIn(source);
    const variables = this.#variablesOf(action, names);
    // Looking again is slow, and a variable changes only where it is assigned.
    const assigned = wordsIn(source.match(ASSIGNMENT)?.join() ?? "");
    const values = [...variables.values()];
    if (source.includes("static #") || [...variables.keys()].some((name) => assigned.has(name)))
      this.#note(rule, () => [...this.#variablesOf(action, names).values()], values);
    return [...this.#note(rule, () => propertiesOf(action)), ...values];
  }

  /** Only those that the function names: it shares the others with its neighbours. */
  #variablesOf(action: object, names: Set<string>): Map<string, unknown> {
    const { scopes, fields } = hiddenValuesOf(action);
    const variables = new Map(fields.map((field, at) => [`#${at}`, field]));
    this.#copies += COPIES_PER_CALL;
    for (const { description, object } of scopes) {
      const all = description === "Global" ? ["globalThis", "global"] : Object.keys(object);
      this.#copies += all.length;
      for (const name of all)
        if (names.has(name) && !variables.has(name)) variables.set(name, object[name]);
    }
    return variables;
  }
}
