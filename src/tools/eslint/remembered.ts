// The daemon remembers what each package's worker has answered for a list, with all that it read.
// While that is as it was, the next list needs no worker for the package.
import { setImmediate as nextTurn } from "node:timers/promises";
import { digest } from "../../digest";
import type { Input } from "../../freshness/inputs";
import type { EditorSpec } from "../../protocol/worker";
import { chooseNode } from "../../scheduler/nodes";
import { settings, timerDelay } from "../../scheduler/settings";
import { isUnchanged } from "../../store/input-set";
import type { Context } from "../context";
import type { ReadDirectories } from "../read-directories";

/** Editors' requests get a turn after this many checks. */
const CHECKS_AT_ONCE = 500;

interface Memory {
  /** Absent once a worker has read something that cannot be checked. */
  inputs?: Set<Input>;
  /** The key is the hash of a question. `variant` is that of the unsaved texts that went into it. */
  answers: Map<string, { variant: string; value: unknown }>;
  expiry?: NodeJS.Timeout;
}

const memories = new Map<string, Memory>();

/** What one list takes from those memories, and adds to them. */
export class Remembered {
  readonly #opened = new Map<string, Memory>();
  /** Packages mostly load the same modules, so equal inputs are held and checked once. */
  readonly #inputs = new Map<string, Input>();
  readonly #checked = new Map<Input, boolean>();
  readonly #resolvers = new Map<string, EditorSpec>();

  constructor(
    private readonly context: Context,
    private readonly directories: ReadDirectories,
  ) {}

  /** `ask` must make its calls with the context that it is given. No `undefined` is remembered. */
  async answer<T>(
    spec: EditorSpec,
    question: unknown,
    ask: (context: Context) => Promise<T>,
    texts: unknown[] = [],
  ): Promise<T> {
    const memory = await this.#open(spec);
    const [key, variant] = [digest(JSON.stringify(question)), digest(JSON.stringify(texts))];
    const known = memory.answers.get(key);
    if (known?.variant === variant) return known.value as T;
    const onInputs = (inputs: Input[] | undefined): void => {
      this.directories.addInputs(inputs);
      if (!inputs) memory.inputs = undefined;
      for (const input of inputs ?? []) memory.inputs?.add(this.#shared(input));
    };
    const value = await ask({ ...this.context, onInputs });
    if (value !== undefined && memory.inputs) memory.answers.set(key, { variant, value });
    return value;
  }

  async #open(spec: EditorSpec): Promise<Memory> {
    const { node: name, env } = this.context;
    const { path, version, flags, env: added } = await chooseNode({ node: name, env, spec });
    const key = digest(JSON.stringify([spec, path, version, flags, added, env]));
    const opened = this.#opened.get(key);
    if (opened) return opened;

    const known = memories.get(key);
    // It is copied, since another list may add to it during the check.
    const inputs = [...(known?.inputs ?? [])].map((input) => this.#shared(input));
    const answers = new Map(known?.inputs && known.answers);
    const memory: Memory = (await this.#hold(spec, inputs))
      ? { inputs: new Set(inputs), answers }
      : { inputs: new Set(), answers: new Map() };
    this.directories.addInputs(memory.inputs);
    clearTimeout(memories.get(key)?.expiry);
    memory.expiry = setTimeout(() => memories.delete(key), timerDelay(settings.idleTime)).unref();
    memories.set(key, memory);
    this.#opened.set(key, memory);
    return memory;
  }

  #shared(input: Input): Input {
    const key = `${input.kind} ${input.path} ${JSON.stringify(input.resolution)}`;
    const known = this.#inputs.get(key);
    if (known?.value === input.value) return known;
    this.#inputs.set(key, input);
    return input;
  }

  async #hold(spec: EditorSpec, inputs: Input[]): Promise<boolean> {
    for (const input of inputs) {
      if (input.resolution || this.#checked.get(input)) continue;
      const holds = isUnchanged(input, this.context.env);
      this.#checked.set(input, holds);
      if (!holds) return false;
      if (this.#checked.size % CHECKS_AT_ONCE === 0) await nextTurn();
    }
    const resolutions = inputs.filter(({ resolution }) => resolution);
    return resolutions.length === 0 || this.#resolveAlike(spec, resolutions);
  }

  /** A native resolver is the project's code, so one worker asks it on behalf of all packages. */
  #resolveAlike(spec: EditorSpec, inputs: Input[]): Promise<boolean> {
    const key = JSON.stringify([spec.install.pnp, spec.trust]);
    const worker = this.#resolvers.get(key) ?? spec;
    this.#resolvers.set(key, worker);
    const caller = { ...this.context, session: undefined };
    return caller.pool.call(worker, "resolveAlike", { cwd: spec.cwd, inputs }, caller);
  }
}
