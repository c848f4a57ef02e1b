// A config that keeps the value of an expression, and reports it on each file.
export const reporting = (expression) => `const fs = require("fs");
  const read = async () => { try { return ${expression}; } catch (error) { return error.code; } };
  module.exports = read().then((value) => [{ rules: { "x/r": 2 }, plugins: { x: { rules: { r: {
    create: (context) => ({ Program: (node) => context.report({ node, message: "is " + value }) }) } } } } }]);`;

export const said = async (project, more = {}) =>
  (await project.problems("a.js", "", more))[0].message;
