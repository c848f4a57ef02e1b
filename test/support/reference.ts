// What a project's own commands say, cold, in a form that compares with keg's answers.
import assert from "node:assert/strict";

export const places = (problems) =>
  problems.map(({ ruleId, severity, message, line, column, endLine, endColumn }) =>
    [ruleId, severity, `${line}:${column}-${endLine}:${endColumn}`, message].join(" "),
  );

/** ESLint's result for a saved file. */
export async function coldResult(project, file, { flags = [], ...options } = {}) {
  const args = ["--format=json", ...flags, project.path(file)];
  const { code, stdout, stderr } = await project.eslint(args, options);
  assert.ok(code < 2, stderr);
  return JSON.parse(stdout)[0];
}

export async function coldFix(project, file, { flags = [], ...options } = {}) {
  const result = await coldResult(project, file, {
    ...options,
    flags: [...flags, "--fix-dry-run"],
  });
  return result.output ?? project.read(file);
}

export async function coldFormat(project, file, { flags = [], ...options } = {}) {
  const { code, stdout, stderr } = await project.prettier([...flags, project.path(file)], options);
  assert.equal(code, 0, stderr);
  return stdout;
}
