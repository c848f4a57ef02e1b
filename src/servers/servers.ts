// Native tools read files where no recorder sees. So each request gets servers of its own, which
// read everything anew, and no answer of theirs is ever kept.
import { availableParallelism } from "node:os";
import { cancelled } from "../failure";
import { log } from "../log";
import { pathsOf } from "../project/command-paths";
import type { EditorSpec } from "../protocol/worker";
import { checkLeftovers } from "../recovery/leftovers";
import type { Caller } from "../scheduler/job";
import { chooseNode } from "../scheduler/nodes";
import type { Server, ServerKind } from "./server";
import { type Recipe, Spares } from "./spares";

/** So many requests have servers at once, and the others wait. */
const MAX_REQUESTS = Math.max(4, availableParallelism());
/** A server that runs a project's plugins gets this long to end by itself. */
const TIME_TO_FINISH = 1000;

interface Taken {
  recipe: Recipe;
  server: Server;
  /** A server works on one text at a time, so each use waits for the one before. */
  lastUse: Promise<unknown>;
}

/** The servers of one request. A save's fix and format share one, as do all files of a list. */
export interface ServerScope {
  taken: Map<string, Taken>;
  turn?: Promise<void>;
  hasEnded?: boolean;
}

export class Servers {
  readonly spares: Spares;
  readonly #scopes = new Set<ServerScope>();
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  constructor(onChanged: () => void) {
    this.spares = new Spares(onChanged);
  }

  async inScope<T>(work: (scope: ServerScope) => Promise<T>): Promise<T> {
    const scope: ServerScope = { taken: new Map() };
    this.#scopes.add(scope);
    try {
      return await work(scope);
    } finally {
      this.#end(scope);
    }
  }

  async prepare(caller: Caller, spec: EditorSpec, kind: ServerKind): Promise<void> {
    this.spares.prepare(await recipeOf(caller, spec, kind));
  }

  async use<T>(
    caller: Caller & { scope?: ServerScope },
    { spec, file }: { spec: EditorSpec; file: string },
    kind: ServerKind,
    work: (server: Server) => Promise<T>,
  ): Promise<T> {
    const { scope } = caller;
    if (!scope) {
      return this.inScope((own) => this.use({ ...caller, scope: own }, { spec, file }, kind, work));
    }
    const refusal = checkLeftovers(caller.env, () => pathsOf({ file }, spec.cwd), log);
    if (refusal) throw refusal;
    const recipe = await recipeOf(caller, spec, kind);
    if (!scope.hasEnded) await (scope.turn ??= this.#takeTurn());
    if (scope.hasEnded || caller.signal.aborted) throw cancelled();

    const { server, lastUse } = this.#take(scope, recipe, caller);
    const result = lastUse.then(() => server.process.within(caller, work(server)));
    const wait = lastUse.then(() => result.catch(() => {}));
    scope.taken.set(spec.tool, { recipe, server, lastUse: wait });
    wait.catch(() => {});
    return server.process.within({ ...caller, unbounded: caller.isBulk }, result);
  }

  stop(): void {
    this.spares.stop();
    for (const scope of this.#scopes) this.#end(scope);
  }

  /** A request goes from package to package, so it needs one server of each tool at a time. */
  #take(scope: ServerScope, recipe: Recipe, caller: Caller): Taken {
    const last = scope.taken.get(recipe.spec.tool);
    const isSame = JSON.stringify(last?.recipe.spec) === JSON.stringify(recipe.spec);
    if (last && isSame && last.server.process.isAlive) return last;
    last?.server.process.kill(TIME_TO_FINISH);
    const server = this.spares.take(recipe);
    return { recipe, server, lastUse: recipe.kind.initialize(server, caller) };
  }

  async #takeTurn(): Promise<void> {
    if (this.#running < MAX_REQUESTS) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  #end(scope: ServerScope): void {
    if (!this.#scopes.delete(scope)) return;
    scope.hasEnded = true;
    void scope.turn?.then(() => {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    });
    for (const { server, recipe } of scope.taken.values()) {
      server.process.kill(TIME_TO_FINISH);
      // Starting a process holds this one up, so the reply goes first.
      setTimeout(() => this.#replace(recipe));
    }
  }

  #replace(recipe: Recipe): void {
    try {
      this.spares.prepare(recipe);
    } catch {
      // The next request starts a server by itself, and says why if it cannot.
    }
  }
}

async function recipeOf(caller: Caller, spec: EditorSpec, kind: ServerKind): Promise<Recipe> {
  const { env } = caller;
  return { spec, kind, env, node: await chooseNode({ node: caller.node, env, spec }) };
}
