// browserslist, which plugins ask about a file's targets, probes each directory above the file.
// One that has a file to lint is always there, and the configs in it are left to unknown code.
import type { CreateAdapter } from "./adapted";

export const browserslist: CreateAdapter = () => ({
  canForget: ({ kind }) => kind === "presence",
  patches: [
    {
      package: "browserslist",
      versions: /^4\./,
      files: ["node.js"],
      code: `
        isDirectory = keg.claiming(isDirectory);
        keg.onForget(() => module.exports.clearCaches());`,
    },
  ],
});
