// eslint-import-resolver-typescript. Each major version steps aside at the other.
import type { CreateAdapter } from "./adapted";
import { type Patch, isSourceChange } from "./adapter";

function patch(versions: RegExp, code = ""): Patch {
  return {
    package: "eslint-import-resolver-typescript",
    versions,
    files: ["lib/index.js", "lib/index.cjs"],
    code: `
      resolve = keg.serving(resolve);
      if (typeof exports === "object") exports.resolve = resolve;
      ${code}`,
  };
}

/** It lists the files of each tsconfig, and probes for aliased paths itself. */
export const typescriptResolver3: CreateAdapter = () => ({
  canForget: isSourceChange,
  patches: [patch(/^3\.10\./, "keg.onForget(() => { mappers = []; });")],
});

/** It leaves all probing to a native resolver, and keeps only its tsconfigs. */
export const typescriptResolver4: CreateAdapter = () => ({
  canForget: ({ kind }) => kind === "resolution",
  patches: [patch(/^4\.4\./)],
});
