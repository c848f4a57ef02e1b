// What oxlint, oxfmt, Biome and Stylelint do by their own commands, to compare keg with.
import { createProject, toolchain } from "../support/project";
import { fullTier } from "../support/tiers";

/** The newest versions, and in the full tier the oldest that keg runs. */
export const VERSIONS = [
  ["others", {}],
  ["others-old", fullTier()],
];

export const OXLINT = {
  ".oxlintrc.json": { rules: { "no-var": "error", "prefer-const": "warn" } },
};
export const OXFMT = { ".oxfmtrc.json": { semi: false, singleQuote: true } };
export const BIOME = { "biome.json": { formatter: { indentStyle: "space", indentWidth: 3 } } };
export const STYLELINT = {
  ".stylelintrc.json": {
    rules: { "color-hex-length": "short", "block-no-empty": true, "length-zero-no-unit": true },
    overrides: [
      { files: ["**/*.scss"], customSyntax: "postcss-scss" },
      { files: ["**/*.{vue,svelte}"], customSyntax: "postcss-html" },
    ],
  },
};

export function createToolProject(t, files, tools = "others") {
  const project = createProject(t, { ".gitignore": "node_modules\n", ...files }, tools);
  project.link("node_modules/.bin", toolchain(tools, ".bin"));
  return project;
}

export const command = (project, name, args, options) =>
  project.node([project.path(`node_modules/.bin/${name}`), ...args], options);

const REPORTS = {
  async oxlint(project, file, flags) {
    const { stdout } = await command(project, "oxlint", [...flags, "-f", "json", file]);
    const { diagnostics } = JSON.parse(stdout.slice(stdout.indexOf("{")));
    return diagnostics.map(({ code, labels }) => `${labels[0].span.line} ${code}`);
  },
  async biome(project, file) {
    const flags = ["--reporter=github", "--formatter-enabled=false", "--max-diagnostics=none"];
    const { stdout } = await command(project, "biome", ["check", ...flags, file]);
    const found = stdout.matchAll(/title=((?:lint|assist)[^,]*),file=[^,]*,line=(\d+)/g);
    return Array.from(found, ([, rule, line]) => `${line} ${rule}`);
  },
  async stylelint(project, file) {
    const { stdout, stderr } = await command(project, "stylelint", ["-f", "json", "--aei", file]);
    const [result] = JSON.parse(/^\[.*/m.exec(stdout + stderr)[0]);
    return (result?.warnings ?? []).map(({ line, rule }) => `${line} ${rule}`);
  },
};

/** Each problem's line and rule, by the tool's command and by keg. */
export const reported = async (project, tool, file, flags = []) =>
  (await REPORTS[tool](project, file, flags)).sort();
export const found = async (project, file, text, more) =>
  (await project.problems(file, text, more)).map(({ line, ruleId }) => `${line} ${ruleId}`).sort();

const WRITES = {
  oxlint: ["--fix"],
  oxfmt: [],
  biome: ["check", "--write"],
  stylelint: ["--fix", "--aei"],
  eslint: ["--fix"],
  prettier: ["--write"],
};

/** What the commands make of a text, one after another. The file is put back as it was. */
export async function written(project, tools, file, text = project.read(file)) {
  const saved = project.exists(file) ? project.read(file) : null;
  project.write(file, text);
  for (const tool of tools) {
    if (project[tool]) await project[tool]([...WRITES[tool], file]);
    else await command(project, tool, [...WRITES[tool], file]);
  }
  const result = project.read(file);
  project.write(file, saved);
  return result;
}
