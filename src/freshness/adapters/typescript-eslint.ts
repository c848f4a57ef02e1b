// typescript-eslint keeps TypeScript's programs in memory, and never looks at the disk again.
import { basename } from "node:path";
import type TypeScript from "typescript";
import { wrap } from "../../hooks/wrap";
import { isScript } from "../../project/script";
import { ABSENT, type Change, isInstalled, namesIn } from "../facts";
import { unsavedFile } from "../unsaved";
import type { CreateAdapter } from "./adapted";
import { FileEvent, TypeScriptPrograms } from "./typescript-programs";
import { TypeWitnesses } from "./typescript-witness";

const ASKS_FOR_TYPES = /^(project|projectService|EXPERIMENTAL_useProjectService)$/;
const PROJECT_FILE = /^(package|[tj]sconfig.*)\.json$/;

/** The paths that a change is about, and what has become of each. */
function eventsOf({ kind, path, before, after }: Change): [string, FileEvent][] {
  const { created, changed, deleted } = FileEvent;
  if (before === ABSENT) return [[path, created]];
  if (after === ABSENT) return [[path, deleted]];
  if (kind === "content") return [[path, changed]];
  if (kind !== "listing") return [deleted, created].map((event) => [path, event]);
  const [was, is] = [new Set(namesIn(before)), new Set(namesIn(after))];
  return [...new Set([...was, ...is])]
    .filter((name) => was.has(name) !== is.has(name))
    .map((name) => [`${path}/${name.replace("/", "")}`, is.has(name) ? created : deleted]);
}

export const typescriptEslint: CreateAdapter = (keg) => {
  const programs = new TypeScriptPrograms(keg);
  const witnesses = new TypeWitnesses();
  const forgetDefaultFiles: (() => void)[] = [];
  /** Whether files have come or gone, or a tsconfig has changed, since the programs were built. */
  let isReshaped = false;
  let lastFile: string | undefined;

  function adoptParser(parser: string, exports: Record<string, unknown>): void {
    wrap(exports, "parseAndGenerateServices", (call, args) => {
      const asked = Object.entries(args[1] ?? {}).some(
        ([name, value]) => value && ASKS_FOR_TYPES.test(name),
      );
      if (asked) witnesses.noteAttempt();
      const parse = (): unknown => {
        const result = call(...args) as { services: { program: TypeScript.Program | null } };
        const { services } = result;
        const [code, options] = args as [string | { text: string }, { filePath?: string }];
        const { filePath } = options;
        // A program that TypeScript did not build in sight of keg is left unclaimed.
        if (!services.program || !filePath || !programs.inUse) return result;
        keg.dependOn(filePath);
        services.program = witnesses.noteParse({
          parser,
          code: typeof code === "string" ? code : code.text,
          options: { ...options, filePath },
          program: services.program,
        });
        return result;
      };
      return keg.claiming(parse)();
    });
    const { clearDefaultProjectMatchedFiles: forget } = exports;
    if (typeof forget === "function") forgetDefaultFiles.push(forget as () => void);
  }

  return {
    vouchesFor: /^@typescript-eslint(\/eslint-plugin)?$/,
    witnesses,
    patches: [
      {
        package: "@typescript-eslint/typescript-estree",
        versions: /^[78]\./,
        files: ["dist/parser.js"],
        code: `
          keg.adapter.witnesses.finders.set(__filename, keg.claiming((code, options) => {
            const settings = createParseSettings_1.createParseSettings(code, options);
            const { program } = getProgramAndAST(settings, true);
            return keg.dependOn(options.filePath), program;
          }));`,
        loaded: (module) => adoptParser(module.filename, module.exports as Record<string, unknown>),
      },
      {
        package: "typescript",
        versions: /^[56]\./,
        files: ["lib/typescript.js", "lib/tsserverlibrary.js"],
        loaded: (module) => programs.adjust(module),
      },
    ],

    canForget({ kind, path }) {
      // TypeScript watches no file of a package by itself.
      if (isInstalled(path) || kind === "packages") return false;
      if (kind !== "content") return !PROJECT_FILE.test(basename(path));
      if (!path.endsWith(".json")) return true;
      return programs.knows(path) && !programs.hasDefaultProject && !path.endsWith("/package.json");
    },

    forget(changes) {
      const events = changes.flatMap(eventsOf);
      for (const [path, event] of events) programs.notify(path, event, path === unsavedFile());
      const reshapes = events.some(
        ([path, event]) => event !== FileEvent.changed || path.endsWith(".json"),
      );
      if (reshapes) programs.settle();
      isReshaped ||= reshapes;
    },

    // Each run of ESLint may have only so many files outside every tsconfig.
    beginRequest: () => forgetDefaultFiles.forEach((forget) => forget()),

    beginLint(file) {
      // Of a component, TypeScript was given the script alone.
      if (lastFile && lastFile !== file && !isScript(lastFile)) {
        programs.notify(lastFile, FileEvent.changed, false);
      }
      lastFile = file;
    },

    trustsProjectErrors: () => !isReshaped,
  };
};
