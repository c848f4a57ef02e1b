import type { Session } from "node:inspector";

/** A line to V8 within this thread. It opens no port, and is loaded only when it is needed. */
export function openInspector(): Session {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  return session;
}
