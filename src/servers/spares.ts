// Servers that have started and read nothing of the project yet. Each request takes one, and ends it.
import { type FSWatcher, watch } from "node:fs";
import { dirname } from "node:path";
import { ALL_VALUES, viewOf } from "../freshness/variables";
import { statOf } from "../project/directories";
import type { Node } from "../project/node";
import type { Status } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { EditorSpec } from "../protocol/worker";
import { settings, timerDelay } from "../scheduler/settings";
import { Server, type ServerKind } from "./server";

const MAX_SPARES = 6;
const WHOLE_ENVIRONMENT = new Set([ALL_VALUES]);
/** Lets a save, or a change of branch, finish first. */
const QUIET_TIME = 60;

export interface Recipe {
  spec: EditorSpec;
  kind: ServerKind;
  node: Node;
  env: Environment;
}

interface Spare {
  server: Server;
  timer: NodeJS.Timeout;
}

/** A spare has loaded the tool's own code, so a new install of even the same version outdates it. */
function keyOf({ spec, node, env }: Recipe): string {
  const { directory, pnp } = spec.install;
  const stamps = [pnp ?? `${directory}/package.json`, spec.cwd].map((path) => statOf(path)?.ino);
  const installed = statOf(pnp ?? `${directory}/package.json`)?.ctimeMs;
  return JSON.stringify([spec, node, viewOf(env, WHOLE_ENVIRONMENT), stamps, installed]);
}

export class Spares {
  /** The one that was used longest ago comes first. */
  readonly #spares = new Map<string, Spare>();
  /** The key is a tool and a directory. */
  readonly #watchers = new Map<string, FSWatcher>();
  #changeTimer?: NodeJS.Timeout;
  #isStopped = false;

  constructor(private readonly onChanged: () => void) {}

  take(recipe: Recipe): Server {
    const server = this.#remove(keyOf(recipe));
    if (server?.process.isAlive) return server;
    return new Server(recipe.spec, recipe.kind, recipe.node, recipe.env);
  }

  prepare(recipe: Recipe): void {
    if (this.#isStopped) return;
    const key = keyOf(recipe);
    const timer = setTimeout(() => this.#drop(key), timerDelay(settings.idleTime)).unref();
    this.#spares.set(key, { server: this.take(recipe), timer });
    for (const old of [...this.#spares.keys()].slice(0, -MAX_SPARES)) this.#drop(old);
    this.#watch(recipe);
  }

  status(): Status["servers"] {
    return [...this.#spares.values()].flatMap(({ server: { process, spec } }) =>
      process.isAlive ? { pid: process.child.pid ?? 0, tool: spec.tool, directory: spec.cwd } : [],
    );
  }

  stop(): void {
    this.#isStopped = true;
    for (const key of this.#spares.keys()) this.#drop(key);
  }

  #remove(key: string): Server | undefined {
    const spare = this.#spares.get(key);
    this.#spares.delete(key);
    clearTimeout(spare?.timer);
    return spare?.server;
  }

  #drop(key: string): void {
    this.#remove(key)?.process.kill();
    if (this.#spares.size > 0) return;
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }

  /** This only brings the news early. The next request reads all anew, whatever was seen here. */
  #watch({ spec, kind }: Recipe): void {
    for (const directory of [spec.cwd, dirname(spec.config ?? `${spec.cwd}/any`)]) {
      const key = `${spec.tool} ${directory}`;
      if (this.#watchers.has(key)) continue;
      try {
        const watcher = watch(directory, { persistent: false }, (_event, name) => {
          if (!kind.setupFiles.test(name ?? "")) return;
          clearTimeout(this.#changeTimer);
          this.#changeTimer = setTimeout(this.onChanged, QUIET_TIME).unref();
        });
        this.#watchers.set(key, watcher);
        watcher.on("error", () => this.#watchers.delete(key));
      } catch {
        // The directory has gone, or the system has no watches left.
      }
    }
  }
}
