// Turns on every recorder, in this thread. They are needed for being right, and are never off.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { types } from "node:util";
import { isMainThread } from "node:worker_threads";
import { loadedModules } from "../../hooks/module-cache";
import { PROGRAM_DIRECTORY } from "../../programs";
import { AddonRecorder } from "./addons";
import { recordClock } from "./clock";
import { recordEnvironment } from "./environment";
import { FileRecorder, VOLATILE } from "./files";
import { ModuleRecorder } from "./modules";
import { recordArguments, recordOutside } from "./outside";
import type { Sink } from "./reading";
import { preloadInThreads } from "./threads";

export class Recorders {
  readonly files: FileRecorder;
  readonly #modules: ModuleRecorder;
  readonly #addons: AddonRecorder;

  constructor(sink: Sink) {
    this.#modules = new ModuleRecorder(sink);
    this.files = new FileRecorder(sink, (path) => this.#modules.noteRead(path));
    this.#addons = new AddonRecorder(sink);
    recordEnvironment(sink);
    recordOutside(sink);
    // A thread is not given the command line.
    if (isMainThread) recordArguments(sink);
    recordClock(sink);
    preloadInThreads(sink);
    syncBuiltinESMExports();
  }

  beginRequest(): void {
    this.#addons.beginRequest();
  }

  /** Tries the hooks, and names one that does not fire in this Node. */
  async findDeadHook(): Promise<string | undefined> {
    const { calls } = this.files;
    fs.existsSync("/dev/null");
    if (this.files.calls === calls) return "node:fs";
    await import("node:path");
    return this.#modules.imports > 0 ? undefined : "the loader of ES modules";
  }

  /** Once the setup has loaded: names a loader that has read none of its modules through the hooks. */
  static findUnseenLoader(hasRead: (file: string) => boolean): string | undefined {
    const modules = [...loadedModules()].filter(([file]) => !isOutOfSight(file));
    const isUnseen = (isEsm: boolean): boolean => {
      const own = modules.filter(([, exports]) => types.isModuleNamespaceObject(exports) === isEsm);
      return own.length > 0 && !own.some(([file]) => hasRead(file));
    };
    return isUnseen(true) || isUnseen(false) ? "the reading of modules" : undefined;
  }
}

const preloaded = new Set(loadedModules().keys());

function isOutOfSight(file: string): boolean {
  return preloaded.has(file) || file.startsWith(PROGRAM_DIRECTORY) || VOLATILE.test(file);
}
