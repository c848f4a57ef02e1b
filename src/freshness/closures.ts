/**
 * Gives a function that sums up all that a node reaches, in time linear in the graph for all nodes
 * together. Those on a cycle share a summary. This is Tarjan's search for components.
 */
export function closures<Node, Summary>(
  targetsOf: (node: Node) => Iterable<Node>,
  summarize: (members: Node[], reached: Summary[]) => Summary,
): (node: Node) => Summary {
  const summaries = new Map<Node, Summary>();
  const depths = new Map<Node, number>();
  const open: Node[] = [];

  function close(depth: number): void {
    const members = open.splice(depth);
    const targets = members.flatMap((member) => [...targetsOf(member)]);
    const reached = targets.flatMap((target) => summaries.get(target) ?? []) as Summary[];
    const summary = summarize(members, [...new Set(reached)]);
    for (const member of members) summaries.set(member, summary);
  }

  function enter(node: Node): { depth: number; lowest: number; targets: Iterator<Node> } {
    const depth = open.push(node) - 1;
    depths.set(node, depth);
    return { depth, lowest: depth, targets: targetsOf(node)[Symbol.iterator]() };
  }

  return (start) => {
    // A chain of imports can be longer than the call stack.
    const path = summaries.has(start) ? [] : [enter(start)];
    for (let step; (step = path.at(-1));) {
      const next = step.targets.next();
      if (next.done) {
        path.pop();
        const parent = path.at(-1);
        if (step.lowest === step.depth) close(step.depth);
        else if (parent) parent.lowest = Math.min(parent.lowest, step.lowest);
      } else if (!summaries.has(next.value)) {
        const depth = depths.get(next.value);
        if (depth === undefined) path.push(enter(next.value));
        else step.lowest = Math.min(step.lowest, depth);
      }
    }
    return summaries.get(start) as Summary;
  };
}
