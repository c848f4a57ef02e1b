// The calls that tell which files a list takes in.
import { messageOf } from "../../../failure";
import { forgetResolutions, resolveAnew } from "../../../freshness/resolutions";
import { callingFiles } from "../../../hooks/call-stack";
import { bypassingHooks } from "../../../hooks/file-system";
import type { CallArgs, CallResult } from "../../../protocol/worker";
import type { Service, WorkerContext } from "../../../worker/context";
import type { Engine } from "./engine";

/** The code with which xo searches. None of it remembers what it has read. */
const GLOBBY = /\/node_modules\/(@nodelib\/[\w.]+|fast-glob|globby|dir-glob|path-type)\//;

type Outcome = CallResult<"search">[number];

/** A directory that cannot be read does not keep the others from being listed. */
function outcomeOf(search: () => Promise<string[]>): Promise<Outcome> {
  return search().then(
    (paths) => ({ paths }),
    (error: NodeJS.ErrnoException) => {
      if (!error.syscall) throw error;
      return { paths: [], failure: messageOf(error) };
    },
  );
}

/** A resolver's options may have relative paths, so each directory has resolvers of its own. */
function resolveAlike({ cwd, inputs }: CallArgs<"resolveAlike">): boolean {
  const own = process.cwd();
  forgetResolutions();
  process.chdir(cwd);
  try {
    return inputs.every(({ path, resolution, value }) => {
      if (!resolution) return false;
      const resolver = `${resolution.resolver.slice(0, -1)},${JSON.stringify(cwd)}]`;
      return resolveAnew(path, { ...resolution, resolver }) === value;
    });
  } finally {
    process.chdir(own);
  }
}

export function searchService(context: WorkerContext, engine: () => Promise<Engine>): Service {
  const { freshness, spec } = context;

  /** With the config loaded, ESLint's search runs nothing else. xo's may load a program too. */
  const isOfSearch = (kind: string): boolean =>
    spec.program === "xo"
      ? GLOBBY.test(callingFiles(1)[0] ?? "")
      : kind === "listing" || kind === "presence";

  return {
    async search({ directories }) {
      const loaded = await engine();
      const searches = [];
      for (const directory of directories) searches.push(await loaded.searchOf(directory));
      // Each list searches anew, so a file that comes or goes must not replace the worker.
      const { isExempt } = freshness;
      freshness.isExempt = (kind, path) => isOfSearch(kind) || (isExempt?.(kind, path) ?? false);
      return Promise.all(searches.map(outcomeOf)).finally(() => (freshness.isExempt = isExempt));
    },

    async covered({ files }) {
      const loaded = await engine();
      const ignored = await Promise.all(files.map((file) => loaded.isIgnored(file)));
      return files.filter((_, index) => !ignored[index]);
    },

    resolveAlike: (args) => Promise.resolve(bypassingHooks(() => resolveAlike(args))),

    ignoredInPackages: async ({ paths }) => (await engine()).ignoredInPackages(paths),
  };
}
