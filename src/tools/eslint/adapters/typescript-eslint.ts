// typescript-eslint keeps TypeScript's programs in memory, and never looks at the disk again.
import type Module from "node:module";
import { createRequire } from "node:module";
import { extname } from "node:path";
import type TypeScript from "typescript";
import { wrap } from "../../../hooks/wrap";
import { isScript } from "../../../project/script";
import { ABSENT, type Change, NOT_A_FILE, type InputKey } from "../../../freshness/inputs";
import { Adapter, type SupportedPackage, type Call, moduleWith } from "./adapter";
import {
  type Api,
  type ProjectService,
  type WatchHost,
  TypeScriptPrograms,
} from "./typescript-programs";
import { TypeFingerprints } from "./typescript-fingerprint";

interface Options {
  filePath: string;
  extraFileExtensions?: string[];
  [name: string]: unknown;
}

interface ParseSettings {
  projects: Map<string, string>;
  singleRun: boolean;
  backend?: string;
  jsDocParsingMode: number;
  projectService?: { service: ProjectService };
  EXPERIMENTAL_projectService?: { service: ProjectService };
}

/** A parse with types that is under way. One for a fingerprint needs no tree. */
type CurrentParse = { start: number; needsTree: boolean; tsconfig?: string };
type Parsed = { services: { program: TypeScript.Program | null } };

const SERVICE_OPTIONS = ["projectService", "EXPERIMENTAL_useProjectService"];
/** The parser keeps the first that it meets of each. */
const KEPT_OPTIONS = [...SERVICE_OPTIONS, "extraFileExtensions", "jsDocParsingMode"];

const NO_SINGLE_RUN = {
  allowAutomaticSingleRunInference: false,
  disallowAutomaticSingleRunInference: true,
};

function textOf(code: unknown): string {
  return typeof code === "string" ? code : (code as { text: string }).text;
}

export class TypeScriptEslint extends Adapter {
  readonly packages: SupportedPackage[] = [
    {
      name: "@typescript-eslint/typescript-estree",
      majors: [7, 8],
      files: ["dist/index.js"],
      adapt: ({ version }, root) => this.#adaptParser(root, String(version)),
    },
    {
      name: "typescript",
      majors: [5, 6],
      files: ["lib/typescript.js"],
      adapt: (ts, _root, module) => module && this.#adaptCompiler(ts as unknown as Api, module),
    },
  ];
  /** Set once a lint has had another kind of program than it would with, or without, `--fix`. */
  dependsOnFixFlag = false;
  readonly fingerprints = new TypeFingerprints();
  /** Time spent on building programs, for :KegProfile. */
  milliseconds = 0;

  readonly #programs = new TypeScriptPrograms((action) => this.own(action));
  /** The functions that clear the caches of each copy of the parser. */
  readonly #clear = { all: [] as Call[], defaultFiles: [] as Call[], roots: [] as Call[] };
  readonly #singleRunPrograms = new Map<unknown, () => TypeScript.Program>();
  readonly #edited = new Set<string>();
  readonly #extraExtensions = new Set<string>();
  readonly #keptOptions = new Set<string>();
  #needsRebuild = false;
  #isReloaded = false;
  #lastLinted?: string;
  #parse?: CurrentParse;

  constructor(private readonly dependOn: (file: string) => void) {
    super();
  }

  override get survivesReload(): boolean {
    return this.fits && this.#clear.all.length > 0;
  }

  override knowsDependentsOf({ kind, path }: InputKey): boolean {
    return this.fits && (kind !== "content" || !path.endsWith("/package.json"));
  }

  reload(): void {
    this.#isReloaded = true;
    for (const clear of this.#clear.roots) clear();
  }

  /** Each run of ESLint may have only so many files outside every tsconfig. */
  beginRequest(): void {
    for (const clear of this.#clear.defaultFiles) clear();
  }

  /** TypeScript was given only the script of a component, so the last one must be read again. */
  beginLint(file: string): void {
    if (this.#lastLinted && !isScript(this.#lastLinted)) this.#edited.add(this.#lastLinted);
    this.#lastLinted = file;
  }

  protected update({ kind, path, before, after }: Change): boolean {
    const isCode = isScript(path) || this.#extraExtensions.has(extname(path));
    const stays = [before, after].every((value) => value !== ABSENT && value !== NOT_A_FILE);
    if (kind === "content" && stays && isCode && !path.endsWith(".json")) this.#edited.add(path);
    else this.#needsRebuild = true;
    return true;
  }

  #catchUp({ filePath, extraFileExtensions = [] }: Options, text: string, kept: string): void {
    const keptBefore = [...this.#keptOptions].join("\n");
    if (this.#needsRebuild || (this.#isReloaded && keptBefore !== kept)) {
      for (const clear of this.#clear.all) clear();
      for (const each of [this.#programs, this.#singleRunPrograms, this.#keptOptions]) each.clear();
    }
    this.#needsRebuild = this.#isReloaded = false;
    this.#keptOptions.add(kept);
    for (const extension of extraFileExtensions) this.#extraExtensions.add(extension);
    for (const file of this.#edited)
      if (file !== filePath && this.#edited.delete(file)) this.#programs.reread(file);
    this.#programs.setText(filePath, text);
  }

  #adaptParser(root: string, version: string): void {
    const parser = moduleWith(
      root,
      "dist/parser.js",
      ...(["parseAndGenerateServices", "clearDefaultProjectMatchedFiles"] as const),
      ...(["clearProgramCache", "clearParseAndGenerateServicesCalls"] as const),
    );
    const inferRoot = this.#keepCandidateRoots(root);
    this.#wrapSteps(root, version);
    this.#clear.all.push(moduleWith(root, "dist/clear-caches.js", "clearCaches").clearCaches);
    this.#clear.defaultFiles.push(parser.clearDefaultProjectMatchedFiles);

    const original = parser.parseAndGenerateServices;
    const parse = (code: unknown, options: Options, needsTree: boolean): Parsed => {
      const kept = [options.tsconfigRootDir ?? inferRoot(), KEPT_OPTIONS.map((it) => options[it])];
      this.#parse = { start: performance.now(), needsTree };
      try {
        this.#catchUp(options, textOf(code), JSON.stringify(kept));
        // A single run asks for each program once, and parses each file once.
        parser.clearProgramCache();
        parser.clearParseAndGenerateServicesCalls();
        this.dependOn(options.filePath);
        const parsed = original(code, options) as Parsed;
        this.#edited.delete(options.filePath);
        return parsed;
      } catch (error) {
        // With `--fix` the command has other words for a file outside the project.
        const isOutside = this.#parse.tsconfig && !("lineNumber" in (error as Error));
        if (!isOutside || !process.argv.includes("--fix")) throw error;
        return original(code, { ...options, ...NO_SINGLE_RUN }) as Parsed;
      } finally {
        this.#parse = undefined;
      }
    };
    this.fingerprints.finders.set(root, (code, options) =>
      this.own(() => parse(code, options as Options, false).services.program),
    );
    wrap(parser, "parseAndGenerateServices", (call, [code, given]) => {
      const options = (given ?? {}) as Options;
      const hasService = SERVICE_OPTIONS.some((name) => options[name]);
      if (!hasService && !options.project) return call(code, given);
      this.fingerprints.noteAttempt();
      // Nothing can bring a config's own programs up to date.
      if ((options.programs && !hasService) || !options.filePath) return call(code, given);
      const parsed = this.own(() => parse(code, options, true));
      const { services } = parsed;
      const parseOf = { parser: root, code: textOf(code), options };
      services.program &&= this.fingerprints.noteParse({ ...parseOf, program: services.program });
      return parsed;
    });
  }

  /** Configs register their directories as they load, so only a reload may clear those. */
  #keepCandidateRoots(root: string): Call {
    const file = `${root}/dist/parseSettings/candidateTSConfigRootDirs.js`;
    const roots = createRequire(file).cache[file]?.exports as Record<string, Call> | undefined;
    if (roots?.clearCandidateTSConfigRootDirs) {
      this.#clear.roots.push(roots.clearCandidateTSConfigRootDirs);
      wrap(roots, "clearCandidateTSConfigRootDirs", () => {});
    }
    return roots?.getInferredTSConfigRootDir ?? (() => {});
  }

  #wrapSteps(root: string, version: string): void {
    type Wrapper = (call: Call, args: unknown[], parse: CurrentParse) => unknown;
    const wrapStep = (file: string, name: string, wrapper: Wrapper): void =>
      wrap(moduleWith(root, `dist/${file}.js`, name), name, (call, args) =>
        this.#parse ? wrapper(call, args, this.#parse) : call(...args),
      );
    const ts = createRequire(`${root}/`)("typescript") as Api;
    wrapStep("parseSettings/createParseSettings", "createParseSettings", (call, args) => {
      const settings = call(...args) as ParseSettings;
      const { service } = settings.projectService ?? settings.EXPERIMENTAL_projectService ?? {};
      if (service) this.#programs.adopt(service, `${root} ${settings.jsDocParsingMode}`);
      else settings.singleRun = this.#isSingleRun(ts, version, args[1] as Options, settings);
      // A native backend's programs are out of reach.
      if (this.fits && settings.backend && settings.backend !== "classic")
        this.unsupported.push({ name: this.name, version: `${version} with ${settings.backend}` });
      return settings;
    });
    const provided = "create-program/useProvidedPrograms";
    wrapStep(provided, "createProgramFromConfigFile", (call, args, parse) => {
      parse.tsconfig = `${root} ${String(args[0])}`;
      return this.#singleRunPrograms.get(parse.tsconfig)?.() ?? call(...args);
    });
    wrapStep("ast-converter", "astConverter", (call, args, { start, needsTree }) => {
      this.milliseconds += performance.now() - start;
      return needsTree ? call(...args) : { astMaps: {} };
    });
  }

  /**
   * For `project`, ESLint's command gets programs of another kind than an editor, except with `--fix`.
   * The kinds differ in references and in choosing among projects. With neither, fixes use the first
   * kind too, which saves a second program.
   */
  #isSingleRun(ts: Api, version: string, options: Options, { projects }: ParseSettings): boolean {
    const isInferred = version.startsWith("7.")
      ? options.allowAutomaticSingleRunInference
      : !options.disallowAutomaticSingleRunInference;
    if (!isInferred || options.extraFileExtensions?.length) return false;
    const [first = "", second] = projects.values();
    const kindsDiffer = second !== undefined || this.#programs.hasReferences(ts, first);
    this.dependsOnFixFlag ||= kindsDiffer;
    return !(kindsDiffer && process.argv.includes("--fix"));
  }

  /** Programs that the parser makes are ones that can follow edits. */
  #adaptCompiler(ts: Api, module: Module): void {
    const createProgram = (...args: Parameters<Api["createProgram"]>): TypeScript.Program => {
      if (!this.#parse?.tsconfig) return ts.createProgram(...args);
      const [rootNames, options, host] = args;
      const current = this.#programs.create(ts, { rootNames, options }, host?.jsDocParsingMode);
      this.#singleRunPrograms.set(this.#parse.tsconfig, current);
      return current();
    };
    const createWatchProgram = (host: WatchHost): object =>
      this.#parse ? this.#programs.watch(ts, host) : ts.createWatchProgram(host);
    // The exports are getters that cannot be redefined, so the whole object is replaced.
    const replaced = Object.getOwnPropertyDescriptors({ createProgram, createWatchProgram });
    const properties = { ...Object.getOwnPropertyDescriptors(ts), ...replaced };
    module.exports = Object.defineProperties({}, properties);
  }
}
