// Node's resolver looks at the disk in native code, so its steps are retraced here.
import { readdirSync } from "node:fs";
import Module from "node:module";
import { dirname, join, resolve } from "node:path";
import vm from "node:vm";
import { messageOf } from "../../failure";
import { bypassingHooks, toPath } from "../../hooks/file-system";
import { esmLoader } from "../../hooks/module-cache";
import { aroundLoad } from "../../hooks/modules";
import { beforeCall, wrap } from "../../hooks/wrap";
import { statOf, upwards } from "../../project/directories";
import { isScript } from "../../project/script";
import { type InputKind, isInstalled } from "../inputs";
import { VOLATILE } from "./files";
import { noteBuiltin } from "./outside";
import { BY_LOADER, type Sink } from "./reading";

const PACKAGE = /^(.*\/node_modules(?:\/@[^/]+)?)\/[^@./][^/]*/;
const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;
const AHEAD_OF_INDEX = [".js", ".json", "/package.json"];
const RESOLVED_AS = ["", ...AHEAD_OF_INDEX, "/index.js"];

type ResolveArguments = [request: string, parent?: Module, isMain?: boolean, { paths?: string[] }?];

function pathOf(url: unknown): string | undefined {
  return toPath(/^\w+:/.test(String(url)) ? URL.parse(String(url)) : url);
}

export class ModuleRecorder {
  /** How many imports it has seen, by which a worker knows that this hook fires. */
  imports = 0;
  readonly #seen = new Set<string>();

  constructor(private readonly sink: Sink) {
    const noteLoad = (file: string): void => sink.tell({ event: "load", file });
    aroundLoad((load, _module, file) => {
      // For an `import`, Node has read this file already, perhaps past the hooks on node:fs.
      if (!isInstalled(file) && !VOLATILE.test(file)) {
        bypassingHooks(() => sink.depend({ kind: "content", path: file }, { isOfDisk: true }));
      }
      noteLoad(file);
      load();
    });
    wrap(Module, "_resolveFilename", (call, args) => {
      const [request, parent, , options] = args as ResolveArguments;
      const origins = options?.paths ?? (parent?.filename ? [dirname(parent.filename)] : []);
      return this.#resolving(request, origins, () => call(...args));
    });
    // Which of these an import goes through, and the order of their arguments, differ by version.
    for (const name of ["resolve", "resolveSync", "defaultResolve"]) {
      wrap(esmLoader() ?? {}, name, (call, args) => {
        const { specifier } = Object(args[1]) as { specifier?: string };
        const [request, parent] = specifier === undefined ? args : [specifier, args[0]];
        this.imports++;
        noteBuiltin(sink, request);
        const origins = /^file:/.test(String(parent)) ? [dirname(pathOf(parent) ?? "/")] : [];
        const target = /^file:/.test(String(request)) ? pathOf(request) : undefined;
        return this.#resolving(target ?? String(request), origins, () => call(...args), noteLoad);
      });
    }
    beforeCall(Module, "findPackageJSON", (specifier, base) => {
      const [request, origin] = [String(specifier), dirname(pathOf(base ?? "file") ?? "/")];
      const start = /^file:/.test(request) ? pathOf(request) : resolve(origin, request);
      bypassingHooks(() => {
        this.#retrace(request, origin, undefined);
        for (const each of upwards(start ?? origin))
          this.#depend("manifest", join(each, "package.json"));
      });
    });
    // jiti and its like compile what they have read by themselves.
    beforeCall(vm, "runInThisContext", (...args) => {
      const [source, options] = args as [string, string | { filename?: string } | undefined];
      const file = pathOf(typeof options === "object" ? options.filename : options);
      if (file && isScript(file)) sink.tell({ event: "load", file, source });
    });
    bypassingHooks(() => this.#resolvesFrom(process.cwd()));
  }

  /** For a file that the setup has read. */
  noteRead(path: string): void {
    if (isInstalled(path)) return this.#usesPackageOf(path);
    if (isScript(path)) this.#resolvesFrom(dirname(path));
  }

  /** `action` gives a path or, at once or later, a URL. */
  #resolving(
    request: string,
    origins: string[],
    action: () => unknown,
    onFile?: (file: string) => void,
  ): unknown {
    if (Module.isBuiltin(request) || /^\w+:/.test(request)) return action();
    const retrace = (found?: string): void =>
      bypassingHooks(() => origins.forEach((each) => this.#retrace(request, resolve(each), found)));
    const onFound = (result: unknown): void => {
      const file = pathOf((result as { url?: string } | undefined)?.url ?? result);
      retrace(file);
      if (file) onFile?.(file);
    };
    const onError = (error: unknown): void => {
      retrace();
      // Only the message tells of a file that a package's `exports` lead to in vain.
      const missed = /'(\/.*?)'/.exec(messageOf(error))?.[1];
      if (missed) bypassingHooks(() => this.#depend("presence", missed));
    };
    try {
      const result = action();
      if (result instanceof Promise) result.then(onFound, onError);
      else onFound(result);
      return result;
    } catch (error) {
      onError(error);
      throw error;
    }
  }

  #depend(kind: InputKind, path: string): void {
    if (!VOLATILE.test(path)) this.sink.depend({ kind, path }, BY_LOADER);
  }

  #isFirst(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }

  /** A file that was found at the first or second try needs no input beyond its content. */
  #retrace(request: string, origin: string, found: string | undefined): void {
    const isPath = /^[./]/.test(request);
    if (!isPath && !isInstalled(`${origin}/`)) this.#resolvesFrom(origin);
    if (!isPath && found && isInstalled(found)) return this.#usesPackageOf(found);

    const installs = upwards(origin)
      .map((directory) => join(directory, "node_modules"))
      .filter((packages) => !isPath && statOf(packages));
    // A workspace's package is found through its link, and its entry may lie below another manifest.
    const name = PACKAGE_NAME.exec(request)?.[0] ?? "";
    for (const packages of installs) this.#depend("manifest", join(packages, name, "package.json"));
    const targets = isPath
      ? [resolve(origin, request)]
      : installs.map((each) => join(each, request));
    for (const target of targets) {
      if (isInstalled(target) && (found === target || found === `${target}.js`)) continue;
      const all = found !== target && (isPath || statOf(dirname(target))) ? RESOLVED_AS : [""];
      const ends = isInstalled(target) && found === `${target}/index.js` ? AHEAD_OF_INDEX : all;
      for (const end of ends) {
        this.#depend(end === "/package.json" ? "manifest" : "presence", target + end);
      }
    }
  }

  #usesPackageOf(file: string): void {
    const [root, neighbours] = PACKAGE.exec(file) ?? [];
    if (!root || !neighbours || !this.#isFirst(root)) return;
    this.#depend("content", `${root}/package.json`);
    this.#depend("packages", `${root}/node_modules`);
    this.#depend("packages", neighbours);
  }

  #resolvesFrom(directory: string): void {
    if (!this.#isFirst(`${directory}/`)) return;
    for (const each of upwards(directory)) {
      this.#depend("manifest", join(each, "package.json"));
      const packages = join(each, "node_modules");
      if (!this.#isFirst(`${packages}/`)) continue;
      this.#depend("packages", packages);
      for (const name of statOf(packages)?.isDirectory() ? readdirSync(packages) : []) {
        if (name.startsWith("@")) this.#depend("packages", join(packages, name));
      }
    }
  }
}
