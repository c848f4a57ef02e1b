// The calls that tell which files a list takes in.
import { messageOf } from "../../failure";
import { callingFiles } from "../../hooks/call-stack";
import type { CallResult } from "../../protocol/worker";
import type { Service } from "../service";
import type { Workshop } from "../workshop";
import type { Engine } from "./engine";

/** The code with which ESLint and xo search. None of it remembers what it has read. */
const SEARCHERS =
  /\/node_modules\/(@humanfs\/node|@nodelib\/[\w.]+|fast-glob|globby|glob|dir-glob|path-type)\/|\/eslint\d*\/lib\/(eslint\/eslint-helpers|cli-engine\/file-enumerator|util\/(glob(-utils?)?|path-utils?))\.js$/;

export function searchService({ freshness }: Workshop, engine: () => Promise<Engine>): Service {
  /** Each list searches anew, so a file that comes or goes must not replace the worker. */
  async function unrecorded<T>(search: () => Promise<T>): Promise<T> {
    const { isPassing } = freshness;
    freshness.isPassing = (kind, path) =>
      SEARCHERS.test(callingFiles()[0] ?? "") || (isPassing?.(kind, path) ?? false);
    return search().finally(() => (freshness.isPassing = isPassing));
  }

  return {
    async search({ directories }) {
      const results: CallResult<"search"> = [];
      for (const directory of directories) {
        const search = await (await engine()).searchOf(directory);
        results.push(
          await unrecorded(search).then(
            (paths) => ({ paths }),
            (error: NodeJS.ErrnoException) => {
              if (!error.syscall) throw error;
              return { paths: [], failure: messageOf(error) };
            },
          ),
        );
      }
      return results;
    },

    async covered({ files }) {
      const loaded = await engine();
      const ignored = await Promise.all(files.map((file) => loaded.isIgnored(file)));
      return files.filter((_, index) => !ignored[index]);
    },

    ignoredInPackages: async ({ paths }) => (await engine()).ignoredInPackages(paths),
  };
}
