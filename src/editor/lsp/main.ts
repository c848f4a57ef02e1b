// keg-lsp: a language server on standard input and output, and a thin client of the daemon.
import { parseArgs } from "node:util";
import {
  type MessageReader,
  StreamMessageWriter,
  createConnection,
} from "vscode-languageserver/node";
import { EXIT, runMain } from "../../io";
import { TOOLS } from "../../tools";
import { keepingOrder } from "./lifecycle";
import { serve } from "./server";

const USAGE = "Usage: keg-lsp [--stdio]";

runMain("keg-lsp", async (args) => {
  const { values } = parseArgs({
    args,
    options: {
      stdio: { type: "boolean" },
      // The protocol lets an editor add this one, and the library reads it.
      clientProcessId: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    const names = TOOLS.map(({ name }) => name).join(", ");
    console.log(`${USAGE}\n\nA language server for ${names}. An editor starts it.`);
    return EXIT.done;
  }
  const writer = new StreamMessageWriter(process.stdout);
  // The library ends the process with its input only if it is given the stream itself.
  const input = process.stdin as unknown as MessageReader;
  const connection = createConnection(input, writer, { messageStrategy: keepingOrder(writer) });
  connection.onInitialize((params) => ({
    capabilities: serve(connection, params),
    serverInfo: { name: "keg" },
  }));
  connection.listen();
  await new Promise<void>((resolve) => connection.onExit(resolve));
  return EXIT.done;
});
