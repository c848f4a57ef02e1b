// oxlint, through its language server.
import { exists } from "../../project/directories";
import { choosingFixes } from "../chosen-fixes";
import { surveying } from "../surveys";
import type { Tool } from "../tool";
import { reportOn, survey } from "./command";
import { findOxlint } from "./find";
import { SERVER, fix, lint } from "./server";

const files = surveying({ find: findOxlint, survey });
const fixChosen = choosingFixes(lint, fix, 1);

export const oxlint: Tool = {
  id: "oxlint",
  name: "oxlint",
  options: {},
  setupFiles: [".oxlintrc*", "oxlint.config.*"],
  server: SERVER,
  find: findOxlint,
  // To the server, a file that it ignores is one without problems.
  async whyNotCovered(context, { spec, file }) {
    const isIgnored = exists(file) && !(await reportOn(context, spec, [file])).number_of_files;
    return isIgnored ? { skipped: "oxlint ignores it." } : undefined;
  },
  linter: { source: "oxlint", lint, lintFiles: files.lintFiles(lint) },
  fixer: { fix: fixChosen, fixFiles: files.fixFiles },
};
