// A save with oxlint and oxfmt, with Biome and with Stylelint: by keg, by their commands under ALE,
// and by their own language servers with nothing around them.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { installPackages } from "../scripts/prepare";
import { ALE_DIR, quote } from "../test/support/editor";
import { toolchain } from "../test/support/project";
import { Contender, SETUPS } from "./contenders";
import { untilQuiet } from "./machine";
import { Samples, rotated, table } from "./samples";
import { heavy, newLine } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 15);
const RULE = (index) => `.c${index} {\n  margin: 0;\n  color: #fff;\n}\n`;
const STYLE_RULES = {
  "color-hex-length": "short",
  "length-zero-no-unit": true,
  "block-no-empty": true,
};

const bin = (name) => toolchain("others", ".bin", name);
const piped = (command) => `{_ -> {'command': ${quote(command)}}}`;
// ALE's own temporary file lies outside the project, where these tools would not find its config.
const inPlace = (command) =>
  piped(
    `( cat > %s:h/copy.%s:e; ${command} %s:h/copy.%s:e > /dev/null 2>&1; cat %s:h/copy.%s:e; )`,
  );

const STACKS = {
  "oxlint and oxfmt": {
    files: {
      ".oxlintrc.json": { rules: { "prefer-const": "error" } },
      ".oxfmtrc.json": { semi: false },
    },
    fixers: [inPlace(`${bin("oxlint")} --fix`), piped(`${bin("oxfmt")} --stdin-filepath=%s`)],
    servers: [
      ["oxlint", "--lsp"],
      ["oxfmt", "--lsp"],
    ],
  },
  Biome: {
    files: { "biome.json": { formatter: { indentStyle: "space" } } },
    fixers: [piped(`${bin("biome")} check --write --stdin-file-path=%s`)],
    servers: [["biome", "lsp-proxy"]],
  },
  Stylelint: {
    file: "src/a.css",
    files: {
      ".stylelintrc.json": { rules: STYLE_RULES },
      "src/a.css": Array.from({ length: 150 }, (_, index) => RULE(index)).join(""),
    },
    fixers: [piped(`${bin("stylelint")} --fix --stdin-filename %s`)],
    line: (index) => `.new${index} { color: #ffffff }`,
    servers: [],
  },
};

function workloadOf({ file = heavy.file, files }) {
  const fill = (project) => {
    heavy.fill(project);
    project.write({
      "eslint.config.mjs": null,
      ".prettierrc": null,
      ".gitignore": "node_modules\n",
      ...files,
    });
    fs.rmSync(project.path("node_modules"), { recursive: true, force: true });
    project.install("others");
  };
  return { file, fill };
}

/** A warm server that is asked for its fixes and its format. It checks nothing for freshness. */
async function bareServer({ project, file }, [name, ...args]) {
  const { child } = project.node([bin(name), ...args], { input: null });
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.onRequest((method) => (method === "workspace/configuration" ? [{}] : null));
  connection.listen();
  const [root, uri] = [project.root, project.path(file)].map((path) => pathToFileURL(path).href);
  const capabilities = {
    textDocument: { diagnostic: {} },
    workspace: { diagnostics: { refreshSupport: true } },
  };
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: root,
    workspaceFolders: [{ uri: root, name }],
    capabilities,
  });
  await connection.sendNotification("initialized", {});
  await sleep(1000);
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "typescript", version: 0, text: project.read(file) },
  });
  let version = 0;
  const ask = (method, params) =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...params });
  const range = { start: { line: 0, character: 0 }, end: { line: 700, character: 0 } };
  return {
    async save(text) {
      await connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version: ++version },
        contentChanges: [{ text }],
      });
      const only = [name === "biome" ? "source.fixAll.biome" : "source.fixAll"];
      if (name === "oxlint") await ask("diagnostic");
      if (name !== "oxfmt") await ask("codeAction", { range, context: { diagnostics: [], only } });
      if (name !== "oxlint")
        await ask("formatting", { options: { tabSize: 2, insertSpaces: true } });
    },
    async stop() {
      if (name === "biome") await project.node([bin(name), "stop"]);
      if (child.kill()) await once(child, "exit");
    },
  };
}

async function rowFor(name, stack) {
  SETUPS.commands = {
    plugins: [ALE_DIR],
    vimrc: [
      "let b = []",
      `let g:ale_fixers = {'*': [${stack.fixers}]}`,
      "let g:ale_linters_explicit = 1",
    ],
    stops: [],
  };
  const contenders = ["keg", "commands"].map((each) => new Contender(each, workloadOf(stack)));
  const [keg] = contenders;
  const [samples, servers] = [new Samples(), []];
  try {
    for (const each of stack.servers) servers.push(await bareServer(keg, each));
    for (const each of contenders) {
      await each.restart();
      await each.vim.command(`edit ${each.file} | write`);
      await each.vim.untilFixed();
      await untilQuiet();
    }
    for (let index = -3; index < ROUNDS; index++) {
      const [line, texts] = [stack.line?.(index + 3) ?? newLine(), []];
      for (const each of rotated(contenders, index)) {
        await untilQuiet();
        const { milliseconds, answer } = await each.measure("Save", line);
        texts.push(answer);
        if (index >= 0) samples.add("save", each.name, milliseconds);
      }
      assert.equal(texts[0], texts[1], `${name}: the saves differ`);
      await untilQuiet();
      const start = performance.now();
      for (const server of servers) await server.save(`${texts[0]}${line}\n`);
      if (index >= 0 && servers.length > 0)
        samples.add("save", "server", performance.now() - start);
    }
  } finally {
    for (const each of servers) await each.stop();
    for (const each of contenders) await each.dispose();
  }
  const ratio = samples.median("save", "commands") / samples.median("save", "keg");
  return [
    name,
    ...["keg", "commands", "server"].map((each) => samples.describe("save", each)),
    `${ratio.toFixed(2)}×`,
  ];
}

export async function toolsTable() {
  installPackages("test/toolchains/others");
  const rows = [];
  for (const [name, stack] of Object.entries(STACKS)) rows.push(await rowFor(name, stack));
  return table(
    [
      "a save straight after an edit, ms",
      "keg",
      "its commands, by ALE",
      "its bare server",
      "keg is faster by",
    ],
    rows,
  );
}
