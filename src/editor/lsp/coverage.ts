// These private messages let lua/keg/client.lua attach only to the files that a tool covers.
import { NotificationType0, RequestType } from "vscode-languageserver";
import type { Params } from "../../protocol/requests";
import { TOOLS } from "../../tools";
import type { Tools } from "./tools";

type Name = Pick<Params<"vim-covers">, "file" | "language" | "shebang">;

export const COVERS_REQUEST = new RequestType<Name, boolean, void>("keg/covers");
/** Earlier answers may no longer hold. */
export const CHANGED = new NotificationType0("keg/changed");

export async function covers(tools: Tools, name: Name, signal: AbortSignal): Promise<boolean> {
  const { file, language, shebang } = name;
  for (const { id } of TOOLS) {
    const params = { file, language, shebang, tools: [id] };
    const { states } = await tools.send("vim-covers", params, signal);
    // A broken setup counts too, so that its error is shown in the file.
    if (states.some((state) => state !== "off")) return true;
  }
  return false;
}
