// What the protocol asks of a server, whatever the common editors let pass.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "../support/project";
import { Client, at } from "./client";

test("the language server keeps to the protocol", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}" });

  await t.test("a lone CR ends a line, except in Vim", async () => {
    const text = "f();\rg()\nh();\n";
    const [client, vim] = await Promise.all([
      Client.start(project),
      Client.start(project, { clientInfo: { name: "Neovim" } }),
    ]);
    for (const [each, place] of [
      [client, at(1, 3)],
      [vim, at(0, 8)],
    ]) {
      await each.open("a.js", text);
      assert.deepEqual((await each.shown("a.js", ["semi"]))[0].range.start, place);
      const actions = await each.actions("a.js", place);
      assert.equal(actions["Fix: Missing semicolon. (semi)"], "f();\rg();\nh();\n");
      assert.equal(
        each.applied("a.js", await each.request("formatting", "a.js")),
        "f();\ng();\nh();\n",
      );
    }
    assert.equal(
      (await client.actions("a.js", at(1, 3)))["Disable semi for this line"],
      "f();\r// eslint-disable-next-line semi\ng()\nh();\n",
    );
    const contentChanges = [{ range: { start: at(1, 3), end: at(1, 3) }, text: ";" }];
    await client.notify("didChange", "a.js", { contentChanges });
    await client.shown("a.js", []);
  });

  await t.test("an editor that takes no literal actions gets commands", async () => {
    const capabilities = { textDocument: { codeAction: {} }, workspace: { applyEdit: true } };
    const client = await Client.start(project, { capabilities });
    assert.equal(client.capabilities.codeActionProvider, true);
    await client.open("a.js", "f()\n");
    const params = { range: { start: at(0, 0), end: at(0, 0) }, context: { diagnostics: [] } };
    const [command] = await client.request("codeAction", "a.js", params);
    assert.deepEqual(client.capabilities.executeCommandProvider.commands, [command.command]);

    const execute = () => client.connection.sendRequest("workspace/executeCommand", command);
    await execute();
    const { edit } = client.requests.find(({ method }) => method === "workspace/applyEdit").params;
    assert.equal(client.applied("a.js", edit.changes[client.uri("a.js")]), "f();\n");
    await client.change("a.js", "typed()\n");
    await assert.rejects(execute(), { code: -32801 });
  });

  await t.test("nothing is served before initialize or after shutdown", async () => {
    const client = new Client(project, {});
    const initialize = () =>
      client.connection.sendRequest("initialize", {
        processId: null,
        rootUri: null,
        capabilities: {},
      });
    const hover = () => client.request("hover", "a.js", { position: at(0, 0) });
    await assert.rejects(hover(), { code: -32002 });
    await assert.rejects(client.connection.sendRequest("shutdown"), { code: -32002 });
    assert.equal((await initialize()).capabilities.codeActionProvider, false);
    await assert.rejects(initialize(), { code: -32600 });
    assert.equal(await hover(), null);

    await client.connection.sendRequest("shutdown");
    await client.open("a.js", "f()\n");
    await assert.rejects(hover(), { code: -32600 });
    await client.connection.sendNotification("exit");
    assert.deepEqual(await client.exited, [0, null]);
    assert.deepEqual(client.published, []);
  });
});
