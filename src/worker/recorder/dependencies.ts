// Turns this thread's accesses to the disk into the facts that they depend on.
import { readFileSync, readdirSync } from "node:fs";
import Module from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type FactKind, statOf } from "../../freshness/facts";
import { realPath, upwards } from "../../project/directories";
import { bypassingHooks } from "../../hooks/file-system";
import { type Access, listenToFileSystem } from "./file-system";

export interface Sink {
  depend(kind: FactKind, path: string): void;
  /** Whether what is read now is part of the setup, so may be code that imports more. */
  isSetup(): boolean;
  /** Returns false for an access that nothing will remember. */
  accept?(access: Access, path: string): boolean;
}

/** Devices, Yarn's archives (`.pnp.cjs` stands for them), and caches that loaders write. */
const VOLATILE =
  /^\/(proc|sys|dev)\/(?!shm)|\.zip\/node_modules(\/|$)|\/node_modules\/\.cache(\/|$)/;
const LOADER_CACHES = ["jiti", "node-jiti", "tsx-", "node-compile-cache"].map((name) =>
  join(tmpdir(), name),
);
const PACKAGE = /^.*\/node_modules\/(?:@[^/]+\/[^/]+|[^@./][^/]*)/;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'`](\.\.?\/[^"'`\n?#]*)/g;
const RESOLVED_AS = ["", ".js", ".json", "/package.json", "/index.js"];

interface Resolver {
  _resolveFilename: (request: string, parent?: Module, ...rest: unknown[]) => string;
}

export function recordDependencies(sink: Sink): void {
  const installed = new Map<string, boolean>();
  const seenDirectories = new Set<string>();
  const seenScripts = new Set<string>();

  /** A link out of node_modules leads to a workspace, whose files are edited like any others. */
  function installedPackage(path: string): string | undefined {
    const root = PACKAGE.exec(path)?.[0];
    if (root === undefined) return undefined;
    let isInstalled = installed.get(root);
    if (isInstalled === undefined) {
      isInstalled = realPath(root).includes("/node_modules/");
      installed.set(root, isInstalled);
      sink.depend(
        isInstalled ? "package" : "presence",
        isInstalled ? `${root}/package.json` : root,
      );
    }
    return isInstalled ? root : undefined;
  }

  function isProjectPath(path: string): boolean {
    return (
      !VOLATILE.test(path) &&
      installedPackage(path) === undefined &&
      !LOADER_CACHES.some((cache) => path.startsWith(cache))
    );
  }

  // Node's resolver looks at the disk in native code, so its steps are retraced here.
  function resolvesFrom(directory: string): void {
    if (seenDirectories.has(directory)) return;
    seenDirectories.add(directory);
    let inPackage = false;
    for (const each of upwards(directory)) {
      const manifest = join(each, "package.json");
      if (!inPackage) sink.depend("content", manifest);
      inPackage ||= statOf(manifest) !== undefined;

      const packages = join(each, "node_modules");
      sink.depend("packages", packages);
      for (const name of statOf(packages)?.isDirectory() ? readdirSync(packages) : []) {
        if (name.startsWith("@")) sink.depend("packages", join(packages, name));
      }
    }
  }

  function loadsScript(path: string): void {
    if (seenScripts.has(path) || !statOf(path)?.isFile()) return;
    seenScripts.add(path);
    resolvesFrom(dirname(path));
    // An import that fails reads nothing. Matching too much here only costs a check.
    for (const [, specifier = ""] of readFileSync(path, "utf8").matchAll(RELATIVE_IMPORT)) {
      const target = resolve(dirname(path), specifier);
      if (isProjectPath(target)) sink.depend("presence", target);
    }
  }

  listenToFileSystem((access, path) => {
    if (sink.accept?.(access, path) === false || !isProjectPath(path)) return;
    const isPackageList = access === "listing" && path.endsWith("/node_modules");
    sink.depend(isPackageList ? "packages" : access, path);
    if (access === "content" && sink.isSetup() && SCRIPT.test(path)) loadsScript(path);
  });

  const resolver = Module as unknown as Resolver;
  const resolveFilename = resolver._resolveFilename;
  resolver._resolveFilename = function (request, parent, ...rest) {
    bypassingHooks(() => {
      if (!parent?.filename || !/^[./]/.test(request)) return;
      // Such a request cannot leave its installed package, which is one fact already.
      if (/^\.\/(?!.*\.\.)/.test(request) && !isProjectPath(parent.filename)) return;
      const target = resolve(dirname(parent.filename), request);
      if (isProjectPath(target))
        for (const end of RESOLVED_AS) sink.depend("presence", target + end);
    });
    return resolveFilename.call(this, request, parent, ...rest);
  };

  bypassingHooks(() => resolvesFrom(process.cwd()));
}
