import { checkIndex, checkSize } from "./bounds.ts";

/** A typed array, or anything else with a length and numbered slots. */
export interface Slots<T> {
  readonly length: number;
  [index: number]: T;
}

interface Axis {
  readonly size: number;
  readonly lower: number;
  readonly stride: number;
}

const productOf = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size, 1);

function axesOf(count: number, given: readonly number[], lower: readonly number[], stride: number): Axis[] {
  const known = productOf(given.filter((size) => size !== -1));
  const shape = given.map((size, axis) => (size === -1 && given.indexOf(-1) === axis ? count / known : size));
  if (productOf(shape) !== count || !shape.every(Number.isInteger))
    throw new RangeError(`${count} elements do not fit the shape [${given.join(", ")}]`);
  return shape.map((size, axis) => {
    checkSize("the size", size);
    checkIndex("the lower bound", lower[axis] ?? 0, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    return { size, lower: lower[axis] ?? 0, stride: stride * productOf(shape.slice(axis + 1)) };
  });
}

/** An n-dimensional view of the caller's array, last axis fastest. Views made from it share that array. */
export class NdView<T = number> implements Iterable<T> {
  readonly #data: Slots<T>;
  #axes: readonly Axis[];
  #offset = 0;

  /** One size may be -1. `lower` gives each axis's first index; 0 when left out. */
  constructor(data: Slots<T>, shape: readonly number[] = [data.length], lower: readonly number[] = []) {
    this.#data = data;
    this.#axes = axesOf(data.length, shape, lower, 1);
  }

  get shape(): number[] {
    return this.#axes.map(({ size }) => size);
  }

  get lower(): number[] {
    return this.#axes.map(({ lower }) => lower);
  }

  get size(): number {
    return productOf(this.shape);
  }

  get(...indexes: number[]): T {
    return this.#data[this.#slot(indexes)] as T;
  }

  set(indexes: readonly number[], value: T): this {
    this.#data[this.#slot(indexes)] = value;
    return this;
  }

  /** The view with one axis fixed at an index, and so one axis fewer. */
  pick(axis: number, index: number): NdView<T> {
    checkIndex("the axis", axis, 0, this.#axes.length - 1);
    return this.#view(this.#axes.toSpliced(axis, 1), this.#offset + this.#step(axis, index));
  }

  row(index: number): NdView<T> {
    return this.pick(0, index);
  }

  column(index: number): NdView<T> {
    return this.pick(1, index);
  }

  /** Throws for a view whose elements are not evenly spaced, as that would need a copy. */
  reshape(shape: readonly number[], lower: readonly number[] = []): NdView<T> {
    const axes = this.#axes.filter(({ size }) => size !== 1);
    const isEven = axes.slice(1).every(({ size, stride }, before) => axes[before]?.stride === size * stride);
    if (!isEven) throw new RangeError("this view's elements are not evenly spaced; copy them first");
    return this.#view(axesOf(this.size, shape, lower, axes.at(-1)?.stride ?? 1), this.#offset);
  }

  *[Symbol.iterator](): Generator<T> {
    const axes = this.#axes.toReversed();
    for (let element = 0, count = this.size; element < count; element++) {
      let slot = this.#offset;
      let rest = element;
      for (const { size, stride } of axes) [slot, rest] = [slot + (rest % size) * stride, Math.floor(rest / size)];
      yield this.#data[slot] as T;
    }
  }

  #view(axes: readonly Axis[], offset: number): NdView<T> {
    const view = new NdView(this.#data);
    view.#axes = axes;
    view.#offset = offset;
    return view;
  }

  #step(axis: number, index: number): number {
    const { size, lower, stride } = this.#axes[axis] as Axis;
    checkIndex(`on axis ${axis}, the index`, index, lower, lower + size - 1);
    return (index - lower) * stride;
  }

  #slot(indexes: readonly number[]): number {
    if (indexes.length !== this.#axes.length)
      throw new RangeError(`expected ${this.#axes.length} indexes, not ${indexes.length}`);
    return indexes.reduce((slot, index, axis) => slot + this.#step(axis, index), this.#offset);
  }
}
