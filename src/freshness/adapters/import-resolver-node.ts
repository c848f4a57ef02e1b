// eslint-import-resolver-node keeps nothing itself.
import type { CreateAdapter } from "./adapted";
import { isSourceChange } from "./adapter";

export const nodeResolver: CreateAdapter = () => ({
  canForget: isSourceChange,
  patches: [
    {
      package: "eslint-import-resolver-node",
      versions: /^0\.3\./,
      files: ["index.js"],
      code: "exports.resolve = keg.serving(exports.resolve);",
    },
  ],
});
