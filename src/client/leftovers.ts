import { pathsOf } from "../project/command-paths";
import { unfinishedWrites } from "../recovery/journal";

/** Names what a killed run has left, and throws if a file of this request may be half written. */
export async function refuseLeftovers(
  request: object,
  notify: (notice: string) => void,
): Promise<void> {
  const { env } = process;
  // A warm call should not pay for loading node:crypto.
  if (unfinishedWrites(env).length === 0) return;
  const { checkLeftovers } = await import("../recovery/leftovers");
  const refusal = checkLeftovers(env, () => pathsOf(request, process.cwd()), notify);
  if (refusal) throw refusal;
}
