export interface SpreadOrder {
  /** The input's positions, in their new order. */
  readonly order: Uint32Array;
  /** How many pairs of neighbours still share a key: the fewest possible. */
  readonly clashes: number;
}

/**
 * An order in which no neighbours share a key, for keys that are numbered from 0. Positions with one key stay in order.
 *
 * There are as many hands as the commonest key has positions. The keys are dealt round them, commonest first, and the
 * hands are laid end to end. No hand gets a key twice and each starts with the commonest, so the only clash is a hand
 * that holds nothing else.
 */
export function spreadOrder(keys: ArrayLike<number>): SpreadOrder {
  const { length } = keys;
  let distinct = 0;
  for (let at = 0; at < length; at++) distinct = Math.max(distinct, (keys[at] as number) + 1);
  const counts = new Uint32Array(distinct);
  let hands = 0;
  for (let at = 0; at < length; at++) hands = Math.max(hands, ++(counts[keys[at] as number] as number));

  // A counting sort of the keys, commonest first and then first seen, gives each key's first card in the deal.
  const nextOfCount = new Uint32Array(hands + 1);
  for (const count of counts) (nextOfCount[count] as number) += count;
  for (let count = hands, dealt = 0; count > 0; count--) {
    const cards = nextOfCount[count] as number;
    nextOfCount[count] = dealt;
    dealt += cards;
  }

  const firstCard = new Uint32Array(distinct);
  const seen = new Uint32Array(distinct);
  const order = new Uint32Array(length);
  const smallHand = Math.floor(length / hands);
  const bigHands = length % hands;
  for (let at = 0; at < length; at++) {
    const key = keys[at] as number;
    const count = counts[key] as number;
    const nth = (seen[key] as number)++;
    if (nth === 0) firstCard[key] = ((nextOfCount[count] as number) += count) - count;
    const first = firstCard[key] as number;
    // Cards that wrap round to the first hands come earliest in the result, so they go to the earliest positions.
    const wrapped = Math.max(0, (first % hands) + count - hands);
    const card = first + ((nth + count - wrapped) % count);
    const hand = card % hands;
    order[hand * smallHand + Math.min(hand, bigHands) + Math.floor(card / hands)] = at;
  }
  return { order, clashes: Math.max(0, 2 * hands - length - 1) };
}

/** The items, ordered so that as few neighbours as possible share a key. Keys are compared as a `Map` does. */
export function spreadBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  const all = Array.from(items);
  const numbers = new Map<unknown, number>();
  const keys = all.map((item) => {
    const key = keyOf(item);
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
  return Array.from(spreadOrder(keys).order, (position) => all[position] as T);
}
