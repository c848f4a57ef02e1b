import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { askOrRunCold, caller } from "../client/daemon";
import { Failure } from "../failure";
import { EXIT, readStdin, runMain, warn } from "../io";

/** The list in tools/index.ts would take this command long to load. */
const TOOL_IDS = ["oxlint", "biome", "eslint", "stylelint", "oxfmt", "prettier"];
const USAGE = "Usage: keg-fix [--only TOOL] [--] FILE < text";

runMain("keg-fix", async (args) => {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { only: { type: "string" }, help: { type: "boolean", short: "h" } },
  });
  if (values.help) {
    console.log(
      `${USAGE}\n\nApplies the fixes of the project's linters, then its formatter, and prints the result.\nTOOL is one of ${TOOL_IDS.join(", ")}.`,
    );
    return EXIT.done;
  }
  const { only } = values;
  const [file, ...others] = positionals;
  const isTool = only === undefined || TOOL_IDS.includes(only);
  if (file === undefined || others.length > 0 || !isTool) throw new Failure("request", USAGE);

  const text = await readStdin(file);
  const request = { ...caller(), file: resolve(file), text, only };
  const result = await askOrRunCold("fix", request, warn).catch((error: unknown) => {
    if (!(error instanceof Failure && error.canFormat)) throw error;
    const message = `${error.message} (--only ${error.canFormat} formats alone.)`;
    throw new Failure(error.kind, message, error.detail);
  });
  if (result.miss) warn(`${file}: ${result.miss}`);
  process.stdout.write(result.text);
  return EXIT.done;
});
