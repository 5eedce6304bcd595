import { SluiceError } from "../values/errors.ts";
import { chunksOf } from "./runs.ts";

/** A value, or lists of them to any depth. */
export type Nested<T> = T | readonly Nested<T>[];

/** The items with `depth` levels of lists opened, as `Array.prototype.flat` but lazy and for any depth. */
export function* flatLists<T>(items: Iterable<Nested<T>>, depth = 1): Generator<Nested<T>> {
  const outer: Iterator<Nested<T>>[] = [];
  for (const item of items) {
    let level: Iterator<Nested<T>> | undefined = [item].values();
    while (level !== undefined) {
      const next: IteratorResult<Nested<T>> = level.next();
      if (next.done) level = outer.pop();
      else if (!Array.isArray(next.value) || outer.length >= depth) yield next.value;
      else {
        outer.push(level);
        level = next.value.values();
      }
    }
  }
}

function wrongSize(count: number, shape: readonly number[], known: number): SluiceError {
  const need = shape.includes(-1) ? `a multiple of ${known}` : known;
  return new SluiceError("wrong-size", `the shape [${shape.join(", ")}] takes ${need} values, but there are ${count}`);
}

/**
 * All leaves, row by row, in lists of these dimensions; the first dimension counts what is yielded. One may be -1, for
 * whatever fits. The leaves are held only when that is not the first.
 */
export function* reshapeLists<T>(items: Iterable<Nested<T>>, shape: readonly number[]): Generator<Nested<T>> {
  const sizes = shape.filter((size) => size !== -1);
  if (shape.length === 0 || sizes.length < shape.length - 1 || !sizes.every((n) => Number.isInteger(n) && n > 0)) {
    throw new RangeError(`a shape is whole numbers from 1 and at most one -1, not [${shape.join(", ")}]`);
  }
  const known = sizes.reduce((product, size) => product * size, 1);
  let count = 0;
  function* leaves(): Generator<Nested<T>> {
    for (const leaf of flatLists(items, Infinity)) {
      count++;
      yield leaf;
    }
    if (shape.includes(-1) ? count % known !== 0 : count !== known) throw wrongSize(count, shape, known);
  }

  let level: Iterable<Nested<T>> = shape.indexOf(-1) > 0 ? Array.from(leaves()) : leaves();
  for (const size of shape.slice(1).reverse()) level = chunksOf(level, size === -1 ? count / known || 1 : size);
  yield* level;
}

/** The length of the longest list. */
export function longestOf(lists: readonly (readonly unknown[])[]): number {
  return lists.reduce((longest, list) => Math.max(longest, list.length), 0);
}

/** The columns of some rows. `pad` stands in where a row is too short. */
export function* columnsOf<T, Pad>(rows: Iterable<readonly T[]>, pad: Pad): Generator<(T | Pad)[]> {
  const all = Array.from(rows);
  for (let column = 0, width = longestOf(all); column < width; column++) {
    yield all.map((row) => (column < row.length ? (row[column] as T) : pad));
  }
}
