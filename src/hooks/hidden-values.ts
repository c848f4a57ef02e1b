// What only V8's inspector can see of an object. Within one thread it answers at once.
import type { Runtime, Session } from "node:inspector";
import { openInspector } from "./inspector";

const KEY = Symbol.for("keg.handover");
const SLOT = `globalThis[Symbol.for("${KEY.description}")]`;

export interface Scope {
  description: string;
  object: Record<string, unknown>;
}

export interface Hidden {
  /** The variables around a function, the nearest first. */
  scopes: Scope[];
  /** Private fields, a proxy's target, and what a bound function is bound to. */
  fields: unknown[];
  /** Those of a WeakMap, or the members of a WeakSet. */
  keys: WeakKey[];
}

interface Reply {
  result: Runtime.RemoteObject;
  internalProperties?: Runtime.InternalPropertyDescriptor[];
  privateProperties?: Runtime.InternalPropertyDescriptor[];
}

function post(session: Session, method: string, params: object): Reply | undefined {
  let reply;
  session.post(method, params, (_error, result) => (reply = result));
  return reply;
}

export function hiddenValuesOf(value: object): Hidden {
  const session = openInspector();
  try {
    Reflect.set(globalThis, KEY, value);
    const objectId = post(session, "Runtime.evaluate", { expression: SLOT })?.result.objectId;
    const { internalProperties = [], privateProperties = [] } =
      post(session, "Runtime.getProperties", { objectId, ownProperties: true }) ?? {};
    const scopes = internalProperties.find(({ name }) => name === "[[Scopes]]");
    const entries = internalProperties.find(({ name }) => name === "[[Entries]]");
    const bound = internalProperties.filter(({ name }) => /^\[\[(Target|Bound)/.test(name));
    Reflect.set(globalThis, KEY, { scopes: [], fields: [], keys: [] });
    post(session, "Runtime.callFunctionOn", {
      objectId,
      functionDeclaration: `(scopes = [], entries = [], ...fields) => {
        const keys = Array.from(entries, ({ key, value }) => key ?? value);
        ${SLOT} = { scopes: Array.from(scopes), fields, keys };
      }`,
      // A remote object serves as an argument.
      arguments: [scopes, entries, ...bound, ...privateProperties].map((each) => each?.value ?? {}),
    });
    return Reflect.get(globalThis, KEY) as Hidden;
  } finally {
    Reflect.deleteProperty(globalThis, KEY);
    session.disconnect();
  }
}
