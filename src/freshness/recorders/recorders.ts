// Starts every recorder in this thread. Right answers depend on them, so they are never off.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { types } from "node:util";
import { isMainThread } from "node:worker_threads";
import { loadedModules } from "../../hooks/module-cache";
import { PROGRAM_DIRECTORY } from "../../programs";
import { recordAddons } from "./addons";
import { recordClock } from "./clock";
import { recordEnvironment } from "./environment";
import { FileRecorder, VOLATILE } from "./files";
import { ModuleRecorder } from "./modules";
import { recordArguments, recordOutside } from "./outside";
import type { Sink } from "./reading";
import { preloadInThreads } from "./threads";

/** Gives a function that tries the hooks, and names one that does not fire in this Node. */
export function startRecorders(sink: Sink): () => Promise<string | undefined> {
  const modules = new ModuleRecorder(sink);
  const files = new FileRecorder(sink, (path) => modules.noteRead(path));
  recordAddons(sink);
  recordEnvironment(sink);
  recordOutside(sink);
  // A thread is not given the command line.
  if (isMainThread) recordArguments(sink);
  recordClock(sink);
  preloadInThreads(sink);
  syncBuiltinESMExports();

  return async () => {
    const { calls } = files;
    fs.existsSync("/dev/null");
    if (files.calls === calls) return "node:fs";
    await import("node:path");
    return modules.imports > 0 ? undefined : "the loader of ES modules";
  };
}

/** Once the setup has loaded, this names a loader that has read no module through the hooks. */
export function findUnseenLoader(
  preloaded: ReadonlySet<string>,
  hasRead: (file: string) => boolean,
): string | undefined {
  const modules = [...loadedModules()].filter(
    ([file]) => !preloaded.has(file) && !file.startsWith(PROGRAM_DIRECTORY) && !VOLATILE.test(file),
  );
  const isUnseen = (isEsm: boolean): boolean => {
    const own = modules.filter(([, exports]) => types.isModuleNamespaceObject(exports) === isEsm);
    return own.length > 0 && !own.some(([file]) => hasRead(file));
  };
  return isUnseen(true) || isUnseen(false) ? "the reading of modules" : undefined;
}
