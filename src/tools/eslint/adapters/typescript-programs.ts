// TypeScript's programs, for typescript-eslint's adapter. They follow edits. After any other change
// they are built again, as a new process would build them, and only parsed files are reused.
import type TypeScript from "typescript";
import { bypassingHooks } from "../../../hooks/file-system";
import { wrap } from "../../../hooks/wrap";
import { realPath } from "../../../project/directories";
import { cached } from "./adapter";

export type Api = typeof TypeScript;
export type ProjectService = TypeScript.server.ProjectService;
export type WatchHost = TypeScript.WatchCompilerHostOfConfigFile<TypeScript.BuilderProgram>;
type SourceFile = TypeScript.SourceFile;

/** TypeScript goes on reading through its host while rules ask for types. */
const READERS = [
  "readFile",
  "fileExists",
  "directoryExists",
  "getDirectories",
  "readDirectory",
  "realpath",
];

export class TypeScriptPrograms {
  readonly #services = new Set<ProjectService>();
  /** By real path, for the programs that no service manages. */
  readonly #texts = new Map<string, string | undefined>();
  readonly #realPaths = new Map<string, string>();
  readonly #references = new Map<string, boolean>();
  #revision = 0;
  #parsed = new Map<string, SourceFile>();
  #parsedBefore = new Map<string, SourceFile>();

  constructor(private readonly own: <T>(action: () => T) => T) {}

  clear(): void {
    for (const each of [this.#services, this.#texts, this.#realPaths, this.#references])
      each.clear();
    if (this.#parsed.size === 0) return;
    this.#parsedBefore = this.#parsed;
    this.#parsed = new Map();
  }

  reread(file: string): void {
    for (const service of this.#services) service.getScriptInfo(file)?.reloadFromFile();
    if (this.#texts.delete(this.#realPath(file))) this.#revision++;
  }

  /** A service is handed the text by the parser itself. */
  setText(file: string, text: string): void {
    if (this.#texts.get(this.#realPath(file)) !== text) this.#revision++;
    this.#texts.set(this.#realPath(file), text);
  }

  hasReferences(ts: Api, tsconfig: string): boolean {
    return cached(this.#references, tsconfig, () => {
      const file = ts.readConfigFile(tsconfig, (path) => ts.sys.readFile(path));
      return Boolean((file.config as { references?: unknown[] } | undefined)?.references?.length);
    });
  }

  /** `kind` tells apart services whose parsed files differ. */
  adopt(service: ProjectService, kind: string): void {
    if (this.#services.has(service)) return;
    this.#services.add(service);
    for (const name of READERS)
      wrap(service.host, name, (call, args) => this.own(() => call(...args)));
    // What it puts off would run between requests. It does the same work when a lint needs it.
    service.host.setTimeout = () => undefined;
    // These two are internal. Without them all files are parsed again, which only costs time.
    wrap(service, "setDocument", (call, [key, path, file]) => {
      this.#parsed.set([kind, key, path].join(), file as SourceFile);
      return call(key, path, file);
    });
    wrap(service, "getDocument", (call, [key, path]) => {
      const text = service.getScriptInfoForPath(path as TypeScript.Path)?.getSnapshot();
      return this.#reuse([kind, key, path].join(), text?.getText(0, text.getLength()));
    });
  }

  /** Gives a function for the program as the texts now are. */
  create(
    ts: Api,
    settings: Omit<TypeScript.CreateProgramOptions, "host">,
    jsDocParsingMode?: TypeScript.JSDocParsingMode,
  ): () => TypeScript.Program {
    const host = this.#hostFor(ts, settings.options, jsDocParsingMode);
    let program: TypeScript.Program | undefined;
    let checkedAt: number | undefined;
    const isEdited = ({ fileName, text }: SourceFile): boolean =>
      this.#textOf(ts, fileName) !== text;
    return () => {
      if (!program || (checkedAt !== this.#revision && program.getSourceFiles().some(isEdited))) {
        const request = { ...settings, host, oldProgram: program };
        program = ts.createProgram(request);
        // Some versions keep the request, which would chain all programs together.
        request.oldProgram = undefined;
      }
      checkedAt = this.#revision;
      return program;
    };
  }

  /** As much of a watch program as the parser uses. */
  watch(ts: Api, host: WatchHost): object {
    const config = ts.getParsedCommandLineOfConfigFile(
      host.configFileName,
      host.optionsToExtend,
      { ...ts.sys, onUnRecoverableConfigFileDiagnostic: host.onUnRecoverableConfigFileDiagnostic },
      undefined,
      undefined,
      host.extraFileExtensions,
    ) as TypeScript.ParsedCommandLine;
    const configFileParsingDiagnostics = ts.getConfigFileParsingDiagnostics(config);
    const settings = { ...config, rootNames: config.fileNames, configFileParsingDiagnostics };
    const getProgram = this.create(ts, settings, host.jsDocParsingMode);
    // The parser looks for errors in the tsconfig here, and expects that file to be watched.
    host.afterProgramCreate?.(getProgram() as never);
    host.watchFile(host.configFileName, () => {});
    return { getProgram: () => ({ getProgram }) };
  }

  #hostFor(
    ts: Api,
    options: TypeScript.CompilerOptions,
    jsDocParsingMode: TypeScript.JSDocParsingMode | undefined,
  ): TypeScript.CompilerHost {
    const host = { ...ts.createCompilerHost(options), jsDocParsingMode };
    for (const name of READERS) {
      // Each answer is an input, and a change to one ends this host.
      const answers = new Map<unknown, unknown>();
      wrap(host, name, (call, args) =>
        cached(answers, String(args), () => this.own(() => call(...args))),
      );
    }
    const kind = [ts.version, ts.createDocumentRegistry().getKeyForCompilationSettings(options)];
    host.getSourceFile = (name, language) => {
      const format = typeof language === "object" && language.impliedNodeFormat;
      const key = [kind, jsDocParsingMode ?? 0, format, name].join();
      const text = this.#textOf(ts, name);
      if (text === undefined) return undefined;
      const file = this.#reuse(key, text) ?? ts.createSourceFile(name, text, language, true);
      this.#parsed.set(key, file);
      return file;
    };
    return host;
  }

  #reuse(key: string, text: string | undefined): SourceFile | undefined {
    const file = this.#parsed.get(key) ?? this.#parsedBefore.get(key);
    if (!file || file.text !== text) return undefined;
    this.#parsed.set(key, file);
    return file;
  }

  #textOf(ts: Api, file: string): string | undefined {
    return cached(this.#texts, this.#realPath(file), () => this.own(() => ts.sys.readFile(file)));
  }

  #realPath(file: string): string {
    return cached(this.#realPaths, file, () => bypassingHooks(() => realPath(file)));
  }
}
