// For typescript-eslint's adapter: catches the watchers that TypeScript asks for, so that they can
// be called when a fact has changed.
import type Module from "node:module";
import { dirname } from "node:path";
import type TypeScript from "typescript";
import { wrap } from "../../hooks/wrap";
import type { Adapted } from "./adapted";

type Api = typeof TypeScript;
type Callback = (path: string, event?: number) => void;
type Host = Pick<TypeScript.System, "watchFile" | "watchDirectory">;

/** TypeScript's `FileWatcherEventKind`. */
export const FileEvent = { created: 0, changed: 1, deleted: 2 } as const;
export type FileEvent = (typeof FileEvent)[keyof typeof FileEvent];

/** TypeScript goes on reading through its host while rules ask for types. */
const READERS = [
  ...["readFile", "fileExists", "getFileSize", "getModifiedTime", "realpath"],
  ...["readDirectory", "directoryExists", "getDirectories"],
];

class Watchers {
  readonly #byPath = new Map<string, Set<Callback>>();
  /** TypeScript lowers the case of some paths where the file system ignores it. */
  ignoresCase = false;

  add(path: string, callback: Callback): () => void {
    const callbacks = this.#byPath.get(this.#key(path)) ?? new Set();
    this.#byPath.set(this.#key(path), callbacks.add(callback));
    return () => callbacks.delete(callback);
  }

  at(path: string): Callback[] {
    return [...(this.#byPath.get(this.#key(path)) ?? [])];
  }

  #key(path: string): string {
    return this.ignoresCase ? path.toLowerCase() : path;
  }
}

export class TypeScriptPrograms {
  readonly #files = new Watchers();
  readonly #directories = new Watchers();
  readonly #services: TypeScript.server.ProjectService[] = [];
  readonly #timers = new Set<() => void>();
  readonly #adjusted = new WeakSet<object>();
  #hasWatchProgram = false;

  constructor(private readonly keg: Adapted) {}

  get inUse(): boolean {
    return this.#hasWatchProgram || this.#services.length > 0;
  }

  /** Files outside any tsconfig get options that typescript-eslint reads only once. */
  get hasDefaultProject(): boolean {
    return this.#services.some((service) =>
      service.inferredProjects.some((each) => each.hasRoots()),
    );
  }

  knows(file: string): boolean {
    const isOpen = this.#services.some((service) => service.getScriptInfo(file));
    return isOpen || this.#files.at(file).length > 0;
  }

  /** `isInHand` is for the file that is being linted, whose text the parser hands over itself. */
  notify(path: string, event: FileEvent, isInHand: boolean): void {
    // A file that was linted stays open, and nothing watches it. Closing it could unload its project.
    for (const service of this.#services) {
      const info = service.getScriptInfo(path);
      if (!info?.isScriptOpen()) continue;
      if (event === FileEvent.deleted) service.closeClientFile(path);
      else if (!isInHand) info.reloadFromFile();
    }
    for (const callback of this.#files.at(path)) callback(path, event);
    if (event === FileEvent.changed) return;

    for (let directory = path; directory !== "/"; directory = dirname(directory)) {
      for (const callback of this.#directories.at(directory)) callback(path);
    }
  }

  /** Does now what the project service has put off until later. */
  settle(): void {
    for (const run of this.#timers) {
      this.#timers.delete(run);
      run();
    }
  }

  adjust(module: Module): void {
    const ts = module.exports as Api;
    if (this.#adjusted.has(ts)) return;
    this.#files.ignoresCase = this.#directories.ignoresCase = !ts.sys.useCaseSensitiveFileNames;
    // The exports are getters that cannot be redefined, so the whole object is replaced.
    const substitute = Object.defineProperties(
      {},
      {
        ...Object.getOwnPropertyDescriptors(ts),
        ...Object.getOwnPropertyDescriptors(this.#replacements(ts)),
      },
    );
    this.#adjusted.add(substitute);
    module.exports = substitute;
  }

  #replacements(ts: Api): object {
    const { keg } = this;
    const adopt = (service: TypeScript.server.ProjectService): void => this.#adoptService(service);
    const server = ts.server as Api["server"] | undefined;
    return {
      // Nothing can bring these up to date.
      createProgram: keg.disowning(ts.createProgram),
      createLanguageService: keg.disowning(ts.createLanguageService),
      createWatchProgram: (host: Parameters<Api["createWatchProgram"]>[0]) => {
        if (!keg.isClaiming) return ts.createWatchProgram(host);
        this.#hasWatchProgram = true;
        this.#adoptHost(host);
        const watch = this.#timed(() => ts.createWatchProgram(host));
        const getProgram = watch.getProgram.bind(watch);
        watch.getProgram = () => this.#timed(getProgram);
        return watch;
      },
      server: server?.ProjectService && {
        ...server,
        ProjectService: class extends server.ProjectService {
          constructor(options: TypeScript.server.ProjectServiceOptions) {
            super(options);
            if (keg.isClaiming) adopt(this);
          }
        },
      },
    };
  }

  #adoptService(service: TypeScript.server.ProjectService): void {
    this.#services.push(service);
    const { host } = service;
    this.#adoptHost(host);
    // On real timers this work would run between requests, or not yet have run when one needs it.
    host.setTimeout = (callback, _delay, ...args: unknown[]) => {
      const run = (): void => callback(...args);
      this.#timers.add(run);
      return run;
    };
    host.clearTimeout = (run: () => void) => void this.#timers.delete(run);
    const openClientFile = service.openClientFile.bind(service);
    service.openClientFile = (...args) => this.#timed(() => openClientFile(...args));
  }

  #adoptHost(host: Host): void {
    for (const name of READERS) wrap(host, name, (call, args) => this.keg.claiming(call)(...args));
    for (const [method, watchers] of [
      ["watchFile", this.#files],
      ["watchDirectory", this.#directories],
    ] as const) {
      const original = host[method] as (path: string, callback: Callback) => TypeScript.FileWatcher;
      host[method] = ((path: string, callback: Callback): TypeScript.FileWatcher => {
        const forget = watchers.add(path, callback);
        const watcher = original(path, callback);
        return { close: () => (forget(), watcher.close()) };
      }) as never;
    }
  }

  #timed<T>(action: () => T): T {
    const start = performance.now();
    try {
      return action();
    } finally {
      this.keg.milliseconds += performance.now() - start;
    }
  }
}
