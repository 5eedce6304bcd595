/** Arrays inside it are compared by value too; any other element as a `Map` compares its keys. */
export type Tuple = readonly unknown[];

interface Entry<Key, Value> {
  readonly key: Key;
  value: Value;
}

interface Branch<Key, Value> {
  next?: Map<unknown, Branch<Key, Value>>;
  entry?: Entry<Key, Value>;
}

const OPEN = Symbol("open");
const CLOSE = Symbol("close");
/** An array that holds itself would never end. */
const MOST_PARTS = 2 ** 24;

function partsOf(key: Tuple): Tuple {
  if (!key.some(Array.isArray)) return key;
  const parts: unknown[] = [];
  for (const pending = key.toReversed(); pending.length > 0;) {
    const part = pending.pop();
    if (parts.push(Array.isArray(part) ? OPEN : part) + pending.length > MOST_PARTS)
      throw new RangeError("the key is too large, or holds itself");
    if (!Array.isArray(part)) continue;
    pending.push(CLOSE);
    for (let index = part.length - 1; index >= 0; index--) pending.push(part[index]);
  }
  return parts;
}

function frozenCopy<Key extends Tuple>(key: Key): Key {
  const copies = [[...key]];
  for (const copy of copies) {
    copy.forEach((part, index) => Array.isArray(part) && copies.push((copy[index] = [...(part as Tuple)])));
    Object.freeze(copy);
  }
  return copies[0] as Tuple as Key;
}

/** A map whose keys are arrays compared by value. It keeps frozen copies of them, in the order they were added. */
export class TupleMap<Key extends Tuple, Value> implements Iterable<[Key, Value]> {
  readonly #root: Branch<Key, Value> = {};
  readonly #entries = new Set<Entry<Key, Value>>();

  constructor(entries: Iterable<readonly [Key, Value]> = []) {
    for (const [key, value] of entries) this.set(key, value);
  }

  get size(): number {
    return this.#entries.size;
  }

  has(key: Key): boolean {
    return this.#find(key) !== undefined;
  }

  get(key: Key): Value | undefined {
    return this.#find(key)?.value;
  }

  set(key: Key, value: Value): this {
    let branch = this.#root;
    for (const part of partsOf(key)) {
      const next = (branch.next ??= new Map());
      if (!next.has(part)) next.set(part, {});
      branch = next.get(part) as Branch<Key, Value>;
    }
    if (branch.entry) branch.entry.value = value;
    else this.#entries.add((branch.entry = { key: frozenCopy(key), value }));
    return this;
  }

  delete(key: Key): boolean {
    const parts = partsOf(key);
    const trail: (Branch<Key, Value> | undefined)[] = [this.#root];
    for (const part of parts) trail.push(trail.at(-1)?.next?.get(part));
    const last = trail.at(-1);
    if (!last?.entry) return false;
    this.#entries.delete(last.entry);
    last.entry = undefined;
    for (let depth = parts.length; depth > 0 && !trail[depth]?.entry && !trail[depth]?.next?.size; depth--) {
      trail[depth - 1]?.next?.delete(parts[depth - 1]);
    }
    return true;
  }

  *keys(): Generator<Key> {
    for (const { key } of this.#entries) yield key;
  }

  *values(): Generator<Value> {
    for (const { value } of this.#entries) yield value;
  }

  *[Symbol.iterator](): Generator<[Key, Value]> {
    for (const { key, value } of this.#entries) yield [key, value];
  }

  #find(key: Key): Entry<Key, Value> | undefined {
    let branch: Branch<Key, Value> | undefined = this.#root;
    for (const part of partsOf(key)) branch = branch?.next?.get(part);
    return branch?.entry;
  }
}
