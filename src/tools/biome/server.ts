// Starts Biome's language server, and opens a text in it as Biome's command would.
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type {
  Diagnostic,
  LogMessageParams,
  PublishDiagnosticsParams,
  TextEdit,
} from "vscode-languageserver";
import { Failure } from "../../failure";
import type { Served } from "../../project/target";
import type { EditorSpec } from "../../protocol/worker";
import { ServerDocument } from "../../servers/document";
import type { Server, ServerKind } from "../../servers/server";
import { failureOf } from "../../servers/tool-process";
import { type Context, useServer } from "../context";

const ERROR = 1;
const COMPONENT = /\.(vue|svelte|astro)$/;
const COMPONENT_PARTS = /<\/(script|template|style)|^---/gm;

/** Without a script, the config alone says what the project wants. */
export function isCalled({ subcommands = [] }: EditorSpec, ...names: string[]): boolean {
  return subcommands.length === 0 || names.some((name) => subcommands.includes(name));
}

function settingsOf(spec: EditorSpec): object {
  // Only `biome check` applies assists, and formats as it fixes.
  const inlineConfig = isCalled(spec, "check") ? undefined : { assist: { enabled: false } };
  return { configurationPath: spec.flags.length > 0 ? spec.config : undefined, inlineConfig };
}

export const SERVER: ServerKind = {
  // `lsp-proxy` would share one daemon with all other editors, and leave it behind.
  args: ["__run_server", "--stop-on-disconnect"],
  env: { BIOME_WATCHER_KIND: "none", BIOME_LOG_LEVEL: "none" },
  socketIn: (directory) => ({
    [process.platform === "darwin" ? "HOME" : "XDG_CACHE_HOME"]: directory,
  }),
  setupFiles: /^(\.?biome\.jsonc?|package\.json|\.editorconfig|\.gitignore)$/,

  async initialize(server) {
    const errors: string[] = [];
    // It registers its capabilities once it has loaded the configs and scanned the project. A file
    // that is opened earlier would get the defaults.
    const hasLoaded = new Promise<void>((resolve) => {
      server.onMessage = (method, params) => {
        const { type, message } = params as LogMessageParams;
        if (method === "window/logMessage" && type === ERROR) errors.push(message);
        if (method === "client/registerCapability") resolve();
        return method === "workspace/configuration" ? [settingsOf(server.spec)] : null;
      };
    });
    await server.initialize({
      textDocument: {
        formatting: { dynamicRegistration: true },
        publishDiagnostics: { versionSupport: true },
        codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
      },
    });
    await server.untilDone(hasLoaded);
    await nextTurn();
    if (errors.length > 0)
      throw failureOf("tool", server.spec, ["Its config is broken:", ...errors].join("\n"));
  },
};

export type Feature = "lint" | "assist" | "format";

export class OpenDocument extends ServerDocument {
  /** What Biome does with this file. It is empty for one that is ignored. */
  features: Feature[] = [];
  projectKey?: number;
  #diagnostics?: Promise<Diagnostic[]>;
  static #lastVersion = 0;
  readonly #version = (OpenDocument.#lastVersion += 2);

  constructor(
    readonly server: Server,
    file: string,
    text: string,
  ) {
    super(server.spec.title, file, text);
  }

  /** Some versions give a component's script in place of the whole file. */
  override apply(edits: TextEdit[]): string {
    const text = super.apply(edits);
    const partsOf = (each: string): number => each.match(COMPONENT_PARTS)?.length ?? 0;
    if (!COMPONENT.test(this.file) || partsOf(text) >= partsOf(this.text)) return text;
    throw new Failure("tool", "Biome's server would drop a part of this component. Update Biome.");
  }

  /** Sends a request of the protocol about this document. */
  ask<T>(method: string, params: object): Promise<T | null> {
    return this.server.ask(`textDocument/${method}`, {
      textDocument: { uri: this.uri },
      ...params,
    });
  }

  /** Sends one of the requests that Biome's own command makes. */
  askWorkspace<T>(method: string, params: object = {}): Promise<T> {
    const { projectKey, file: path } = this;
    return this.server.ask(`biome/${method}`, { projectKey, path, ...params });
  }

  async open(): Promise<void> {
    const root = { path: this.server.spec.cwd, openUninitialized: true };
    ({ projectKey: this.projectKey } = await this.askWorkspace<this>("open_project", root));
    await this.#checkNestedConfigs();
    const ignoreKind = "ancestors";
    const asked: Feature[] = ["lint", "assist", "format"];
    const [isIgnored, { featuresSupported }] = await Promise.all([
      this.askWorkspace<boolean>("is_path_ignored", { features: [], ignoreKind }),
      this.askWorkspace<{ featuresSupported: Record<Feature, string> }>("file_features", {
        features: asked,
        ignoreKind,
      }),
    ]);
    this.features = asked.filter((each) => !isIgnored && featuresSupported[each] === "supported");
    if (this.features.length === 0) return;

    // The protocol needs a language, which would then count for more than the file's name. So the
    // file is opened a second time, as the command opens it.
    const [uri, text, version] = [this.uri, this.text, this.#version];
    // Biome reads package.json and its like as it opens them, and crashes if they are not JSON.
    const languageId = /\.jsonc?$/.test(this.file) ? "json" : "javascript";
    const textDocument = { uri, languageId, version: version - 1, text: "" };
    await this.server.tell("textDocument/didOpen", { textDocument });
    const content = { type: "fromClient", content: text, version: version - 1 };
    await this.askWorkspace("open_file", { content });
    this.#diagnostics = new Promise((resolve) => {
      this.server.onMessage = (method, params) => {
        const published = params as PublishDiagnosticsParams;
        if (method === "textDocument/publishDiagnostics" && published.version === version)
          resolve(published.diagnostics);
      };
    });
    const change = { textDocument: { uri, version }, contentChanges: [{ text }] };
    await this.server.tell("textDocument/didChange", change);
  }

  /** The server goes on without a nested config that is broken, and logs that at no certain time. */
  async #checkNestedConfigs(): Promise<void> {
    const { spec } = this.server;
    if (!spec.config || spec.flags.length > 0 || dirname(spec.config) === spec.cwd) return;
    const scanKind = {
      targetedKnownFiles: { targetPaths: [this.file], descendFromTargets: false },
    };
    const { diagnostics } = await this.askWorkspace<{
      diagnostics: { severity: string; description: string }[];
    }>("scan_project", { scanKind, force: true, watch: false, verbose: false });
    const error = diagnostics.find(({ severity }) => severity === "error" || severity === "fatal");
    if (error) throw failureOf("tool", spec, `A nested config is broken:\n${error.description}`);
  }

  async diagnostics(): Promise<Diagnostic[]> {
    // After a change it waits a quarter of a second for the next, but not after a save.
    await this.server.tell("textDocument/didSave", {
      textDocument: { uri: this.uri },
      text: this.text,
    });
    return this.server.untilDone(this.#diagnostics ?? Promise.resolve([]));
  }
}

export function withDocument<T>(
  context: Context,
  target: Served,
  text: string,
  work: (document: OpenDocument) => Promise<T>,
): Promise<T> {
  return useServer(context, target, SERVER, async (server) => {
    const document = new OpenDocument(server, target.file, text);
    await document.open();
    const result = await work(document);
    const closed = { textDocument: { uri: document.uri } };
    if (document.features.length > 0) await server.tell("textDocument/didClose", closed);
    return result;
  });
}
