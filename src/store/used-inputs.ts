// The inputs of a request's result, for a caller that wants to know when to ask again.
import type { Freshness } from "../freshness/freshness";
import type { Input, InputKind } from "../freshness/inputs";
import { isOwnCache } from "../freshness/recorders/files";
import type { WorkerRequest } from "../protocol/worker";
import { type InputSet, observeRead } from "./input-set";

export class UsedInputs {
  /** Absent unless the current request has asked for them. */
  #inputs?: InputSet["inputs"][];
  #session?: string;
  /** A session is told of each input once. */
  #told = new WeakSet<object>();

  constructor(private readonly freshness: Freshness) {}

  beginRequest({ tellsInputs, session }: WorkerRequest): void {
    this.#inputs = tellsInputs ? [] : undefined;
    if (!tellsInputs || (session && session.id === this.#session)) return;
    [this.#session, this.#told] = [session?.id, new WeakSet()];
  }

  add(inputs: InputSet["inputs"]): void {
    this.#inputs?.push(inputs);
  }

  /** Notes a read that is no input of the worker, before it is made. Hooks must be bypassed. */
  note(kind: InputKind, path: string): void {
    this.#inputs?.push(observeRead(kind, path));
  }

  /** Gives nothing if the setup has an input that cannot be followed. */
  take(): Input[] | undefined {
    const { untracked, inputs } = this.freshness;
    if (untracked) return undefined;
    const recorded = inputs.entries.map(({ input }) => input);
    return [...recorded, ...(this.#inputs?.splice(0).flat() ?? [])].filter(
      (input): input is Input =>
        "path" in input &&
        !this.#told.has(input) &&
        !!this.#told.add(input) &&
        !isOwnCache(input.path),
    );
  }
}
