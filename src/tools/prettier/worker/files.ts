// Asks Prettier which files it takes, without formatting any.
import { basename } from "node:path";
import type { SupportInfo } from "prettier";
import { versionNumber } from "../../../project/install";
import { ignoreFilesFor, namesIgnoreFiles } from "../find";
import type { EditorSpec } from "../../../protocol/worker";
import type { PrettierFlags } from "../log";
import type { Api, OptionsFor } from "./options";

/** In these versions, a directory stands only for the files that a language lists by name. */
const SEARCHES_BY_NAME = [versionNumber("2.0"), versionNumber("3.1")] as const;

export class Files {
  readonly #ignored = new Map<string, boolean>();
  #languages?: SupportInfo["languages"];

  constructor(
    private readonly spec: EditorSpec,
    private readonly prettier: Api,
    private readonly flags: PrettierFlags,
    private readonly optionsFor: OptionsFor,
  ) {}

  async isIgnored(file: string): Promise<boolean> {
    const isIgnored = this.#ignored.get(file) ?? (await this.#askIfIgnored(file));
    this.#ignored.set(file, isIgnored);
    return isIgnored;
  }

  /** Whether the command would format a file that it is given, or finds in a directory. */
  async isFormatted(file: string, isNamed: boolean): Promise<boolean> {
    if ((await this.isIgnored(file)) || !(isNamed || (await this.#isFound(file)))) return false;
    const { parser, plugins, pluginSearchDirs } = await this.optionsFor(file);
    if (parser) return true;
    const options = { plugins, pluginSearchDirs, resolveConfig: false, withNodeModules: true };
    const { inferredParser } = await this.prettier.getFileInfo(file, options);
    return inferredParser !== null;
  }

  async #askIfIgnored(file: string): Promise<boolean> {
    const { spec, flags } = this;
    if (!flags.withNodeModules && file.includes("/node_modules/")) return true;
    const ignoreFiles = namesIgnoreFiles(spec.flags)
      ? [flags.ignorePath ?? []].flat()
      : ignoreFilesFor(file, spec, process.env);
    for (const ignorePath of ignoreFiles) {
      const options = { ignorePath, resolveConfig: false, withNodeModules: true };
      if ((await this.prettier.getFileInfo(file, options)).ignored) return true;
    }
    return false;
  }

  async #isFound(file: string): Promise<boolean> {
    const version = versionNumber(this.prettier.version);
    if (version < SEARCHES_BY_NAME[0] || version >= SEARCHES_BY_NAME[1]) return true;
    // The plugins of a config come too late for the search.
    const { plugins } = this.flags;
    this.#languages ??= (await this.prettier.getSupportInfo({ plugins })).languages;
    return this.#languages.some(
      ({ extensions = [], filenames = [] }) =>
        filenames.includes(basename(file)) || extensions.some((end) => file.endsWith(end)),
    );
  }
}
