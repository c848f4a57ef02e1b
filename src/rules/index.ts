// The public surface of `ale-keg/rules`. Whatever this file does not export is private.
export { filterReports, mapReports } from "./reports.js";
export { joinReports, type JoinedRule } from "./join.js";
export { getMethodKind, getStaticName, type MethodKind } from "./members.js";
export { traverse, type TraverseConfig, type Traverser } from "./traverse.js";
export type { Filter } from "./filter.js";
export type { AnyRule, Metadata, Problem, ProblemInput } from "./types.js";
