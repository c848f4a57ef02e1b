// Turns on every recorder, in this thread. They are needed for being right, and are never off.
import { syncBuiltinESMExports } from "node:module";
import { AddonRecorder } from "./addons";
import { recordClock } from "./clock";
import { recordEnvironment } from "./environment";
import { FileRecorder } from "./files";
import { ModuleRecorder } from "./modules";
import { recordOutside } from "./outside";
import type { Sink } from "./reading";
import { preloadInThreads } from "./threads";

export class Recorders {
  readonly files: FileRecorder;
  readonly #addons: AddonRecorder;

  constructor(sink: Sink) {
    const modules = new ModuleRecorder(sink);
    this.files = new FileRecorder(sink, (path) => modules.noteLoad(path));
    this.#addons = new AddonRecorder(sink);
    recordEnvironment(sink, (name) => modules.wantsMissReported(name));
    recordOutside(sink);
    recordClock(sink);
    preloadInThreads();
    syncBuiltinESMExports();
  }

  beginRequest(): void {
    this.#addons.beginRequest();
  }
}
