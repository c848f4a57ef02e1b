// For lua/keg/client.lua, which attaches only to the files that a tool covers. Both are private.
import { NotificationType0, RequestType } from "vscode-languageserver";
import type { Params } from "../../protocol/requests";
import type { Tools } from "./tools";
import { TOOLS } from "../../tools";

type Name = Pick<Params<"vim-covers">, "file" | "language" | "shebang">;

export const COVERS_REQUEST = new RequestType<Name, boolean, void>("keg/covers");
/** Earlier answers may no longer hold. */
export const CHANGED = new NotificationType0("keg/changed");

export async function covers(
  tools: Tools,
  { file, language, shebang }: Name,
  signal: AbortSignal,
): Promise<boolean> {
  for (const { id } of TOOLS) {
    const { states } = await tools.send(
      "vim-covers",
      { file, language, shebang, tools: [id] },
      signal,
    );
    // A broken setup may cover it, and is shown as its problem.
    if (states.some((state) => state !== "off")) return true;
  }
  return false;
}
