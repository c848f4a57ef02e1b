// Svelte's parser asks whether each component exists, on its way to the project's svelte.config.js.
import type { CreateAdapter } from "./adapted";

export const svelteParser: CreateAdapter = () => ({
  canForget: ({ kind, path }) => kind === "presence" && !path.endsWith("/svelte.config.js"),
  patches: [
    {
      package: "svelte-eslint-parser",
      versions: /^1\./,
      files: ["lib/svelte-config/index.js"],
      code: "resolveSvelteConfig = keg.claiming(resolveSvelteConfig);",
    },
  ],
});
