import assert from "node:assert/strict";
import { basename } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { CancellationTokenSource, ProgressType } from "vscode-languageserver/node";
import { createProject, flat, waitFor } from "../support/project";
import { Client, PULL, codes } from "./client";

const brief = (reports) =>
  reports.map(({ uri, kind, items }) => `${basename(uri)} ${items ? codes(items) : kind}`).sort();

test("workspace/diagnostic reports the files that are not open, and what has changed", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": flat({ semi: 2 }),
    ...Object.fromEntries(["a", "b", "c", "open"].map((name) => [`${name}.js`, "f()\n"])),
  });
  const rootUri = pathToFileURL(project.root).href;
  const client = await Client.start(project, { capabilities: PULL, rootUri });
  const pull = (params, ...token) =>
    client.connection.sendRequest(
      "workspace/diagnostic",
      { previousResultIds: [], ...params },
      ...token,
    );
  assert.equal(client.capabilities.diagnosticProvider.workspaceDiagnostics, true);
  await client.open("open.js", "f();\n");

  const source = new CancellationTokenSource();
  const cancelled = pull({}, source.token);
  source.cancel();
  await assert.rejects(cancelled, { code: -32800 });

  const parts = [];
  client.connection.onProgress(new ProgressType(), "parts", ({ items }) => parts.push(...items));
  assert.deepEqual(await pull({ partialResultToken: "parts" }), { items: [] });
  assert.deepEqual(brief(parts), ["a.js semi", "b.js semi", "c.js semi"]);

  project.write({ "a.js": "f();\n", "b.js": null, "new/d.js": "d()\n" });
  await waitFor(() => client.requests.some(({ method }) => method.endsWith("diagnostic/refresh")));
  await client.notify("didClose", "open.js");
  const previousResultIds = parts.map(({ uri, resultId }) => ({ uri, value: resultId }));
  const { items } = await pull({ previousResultIds });
  assert.deepEqual(brief(items), ["a.js ", "b.js ", "c.js unchanged", "d.js semi", "open.js semi"]);

  // Neovim would stop pulling its open files at a refresh, so they are pushed.
  const clientInfo = { name: "Neovim" };
  const neovim = await Client.start(project, { capabilities: PULL, rootUri, clientInfo });
  await neovim.open("c.js", "f()\n");
  await neovim.shown("c.js", ["semi"]);
  assert.deepEqual((await neovim.request("diagnostic", "c.js")).items, []);
});
