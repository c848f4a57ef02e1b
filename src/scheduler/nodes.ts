// Chooses each project's Node. A program is asked once, and its answer then checked by `stat`.
import { Failure } from "../failure";
import { type Input, holds, observe } from "../freshness/inputs";
import { ALL_VALUES, viewOf } from "../freshness/variables";
import { realPath, statOf } from "../project/directories";
import { type Node, askNode, findProgram, isSupported } from "../project/node";
import { installsOf, personalPins, projectPins } from "../project/node-pins";
import { whyRefused } from "../project/trust";
import type { Environment } from "../protocol/public";
import type { EditorSpec } from "../protocol/worker";
import { timeoutOf, timerDelay } from "./settings";

/** A shim may read what keg does not know of, so one that is in use is asked again this often. */
const SHIM_ANSWER_LIFE = 30_000;
const MAX_ANSWERS = 100;
const WHOLE_ENVIRONMENT = new Set([ALL_VALUES]);

export interface NodeQuestion {
  /** A path, or a name to find on the PATH. */
  node: string;
  env: Environment;
  spec: Pick<EditorSpec, "cwd" | "trust">;
}

interface ChosenNode extends Node {
  /** Why it is not the one that was asked for. */
  standsIn?: string;
}

interface Answer {
  node: Node;
  stamp: string;
  /** A shim has made its choice from these files. */
  inputs: Input[];
  time: number;
}

/** An upgrade may leave a program's path as it is. */
function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
}

const OWN: Node = { path: process.execPath, version: process.versions.node, flags: [], env: {} };
/** The key of a real Node is its path. That of a shim's choice has all that the shim can see. */
const answers = new Map<string, Answer>([
  [OWN.path, { node: OWN, stamp: stampOf(OWN.path), inputs: [], time: 0 }],
]);
const pending = new Map<string, Promise<Node>>();

function recall(key: string): Answer | undefined {
  const answer = answers.get(key);
  const isGood = answer && stampOf(answer.node.path) === answer.stamp && answer.inputs.every(holds);
  return isGood ? answer : undefined;
}

function refusalOf(paths: string[], { spec: { trust } }: NodeQuestion): Failure | undefined {
  const reason = trust && paths.map((path) => whyRefused(path, trust)).find(Boolean);
  return reason ? new Failure("untrusted", reason) : undefined;
}

async function learn(program: string, key: string, question: NodeQuestion): Promise<Node> {
  const { env, spec } = question;
  const real = realPath(program);
  const pins = projectPins(spec.cwd, env);
  // The files are recorded before the program runs, so that no edit in between is missed.
  const inputs = [
    ...[...pins, ...personalPins(program, env)].map((path) => observe({ kind: "content", path })),
    ...installsOf(program).map((path) => observe({ kind: "listing", path })),
  ];
  // A package.json names a version, but the others can name any program.
  const otherPins = pins.filter((path) => !path.endsWith("/package.json"));
  const refusal = refusalOf(otherPins, question);
  // A real Node reads none of them, and shows what it is in any directory.
  const cwd = refusal ? "/" : spec.cwd;
  const node = await askNode(program, cwd, env, timerDelay(timeoutOf(env))).catch((error) => {
    throw refusal ?? error;
  });
  const answer = { node, stamp: stampOf(node.path), time: Date.now() };
  if (answers.size >= MAX_ANSWERS) answers.clear();
  if (node.path === real) {
    answers.set(real, { ...answer, node: { ...node, env: {} }, inputs: [] });
    return { ...node, env: {} };
  }
  if (refusal) throw refusal;
  answers.set(key, { ...answer, inputs });
  return node;
}

function ask(program: string, key: string, question: NodeQuestion): Promise<Node> {
  const asked =
    pending.get(key) ?? learn(program, key, question).finally(() => pending.delete(key));
  pending.set(key, asked);
  return asked;
}

function identify(program: string, question: NodeQuestion, isInUse: boolean): Node | Promise<Node> {
  const real = realPath(program);
  const plain = recall(real);
  if (plain) return plain.node;

  const view = viewOf(question.env, WHOLE_ENVIRONMENT);
  const { cwd, trust } = question.spec;
  const key = JSON.stringify([program, real, stampOf(real), cwd, trust, view]);
  const known = recall(key);
  // An answer that was on its way may be from before the edit that this request follows.
  const earlier = known ? undefined : pending.get(key);
  if (earlier) return earlier.then(() => identify(program, question, isInUse));
  if (!known) return ask(program, key, question);
  if (isInUse && Date.now() - known.time > SHIM_ANSWER_LIFE) {
    ask(program, key, question).catch(() => answers.delete(key));
  }
  return known.node;
}

function after<T>(node: Node | Promise<Node>, next: (node: Node) => T): T | Promise<Awaited<T>> {
  return node instanceof Promise ? (node.then(next) as Promise<Awaited<T>>) : next(node);
}

function ownNode(standsIn: string, question: NodeQuestion): ChosenNode | Promise<ChosenNode> {
  if (!stampOf(OWN.path)) throw new Failure("tool", `${standsIn} keg needs Node 20.19 or later.`);
  return after(identify(OWN.path, question, false), (node) => ({ ...node, standsIn }));
}

/** Gives a promise only if a program has to be run. */
export function chooseNode(
  question: NodeQuestion,
  isInUse = true,
): ChosenNode | Promise<ChosenNode> {
  const { node: name, env, spec } = question;
  const program = findProgram(name, spec.cwd, env);
  if (!program && name !== "node")
    throw new Failure("tool", `Node could not start: there is no program ${name}.`);
  if (!program) return ownNode("No node is on the PATH.", question);
  // A relative entry in the PATH lets a project bring its own.
  const isProjects = /(^|:)[^/]|:$/.test(env.PATH ?? "") && program !== findProgram(name, "/", env);
  const refusal = isProjects && refusalOf([program], question);
  if (refusal) throw refusal;
  return after(identify(program, question, isInUse), (node) =>
    isSupported(node)
      ? node
      : ownNode(`The project's Node is ${node.version}, which is too old.`, question),
  );
}

/** Gives nothing where a request would have to wait for its Node, or would fail. */
export function knownNode(question: NodeQuestion): Node | undefined {
  try {
    const chosen = chooseNode(question);
    if (!(chosen instanceof Promise)) return chosen;
    chosen.catch(() => {});
  } catch {
    // The request itself reports it.
  }
  return undefined;
}
