export type LinkedNode<T> = {
  readonly id: T;
  readonly incoming: readonly T[];
  readonly outgoing: readonly T[];
};

/**
 * Each node of an edge list with its neighbours, all in first-seen order. A repeated edge counts once. An edge with an
 * undefined end only names the node at its other end. Ids are compared by `keyOf`, as a `Map` does.
 */
export function* linkNodes<T>(
  edges: Iterable<readonly [from: T | undefined, to: T | undefined]>,
  keyOf = (id: T): unknown => id,
): Generator<LinkedNode<T>> {
  const numbers = new Map<unknown, number>();
  const nodes: { id: T; incoming: number[]; outgoing: number[] }[] = [];
  function numberOf(id: T | undefined): number | undefined {
    if (id === undefined) return undefined;
    const key = keyOf(id);
    if (!numbers.has(key)) numbers.set(key, nodes.push({ id, incoming: [], outgoing: [] }) - 1);
    return numbers.get(key);
  }

  for (const edge of edges) {
    const from = numberOf(edge[0]);
    const to = numberOf(edge[1]);
    if (from === undefined || to === undefined) continue;
    nodes[from]?.outgoing.push(to);
    nodes[to]?.incoming.push(from);
  }
  const idsOf = (list: number[]): T[] => Array.from(new Set(list), (number) => nodes[number]?.id as T);
  for (const { id, incoming, outgoing } of nodes) yield { id, incoming: idsOf(incoming), outgoing: idsOf(outgoing) };
}
