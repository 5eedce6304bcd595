import { checkIndex, checkSize } from "./bounds.ts";

const PAGE_BITS = 2 ** 16;

/** Up to 2⁵³ bits. Pages are made as bits in them are set, so untouched ranges cost nothing. */
export class BitSet implements Iterable<number> {
  readonly length: number;
  readonly #pages = new Map<number, Uint32Array>();
  #size = 0;

  constructor(length: number) {
    checkSize("the length", length);
    this.length = length;
  }

  /** How many bits are set. */
  get size(): number {
    return this.#size;
  }

  has(index: number): boolean {
    checkIndex("the bit", index, 0, this.length - 1);
    const bit = index % PAGE_BITS;
    return (((this.#pages.get(Math.floor(index / PAGE_BITS))?.[bit >>> 5] ?? 0) >>> bit) & 1) === 1;
  }

  add(index: number): this {
    if (!this.has(index)) this.#flip(index, 1);
    return this;
  }

  delete(index: number): boolean {
    const wasSet = this.has(index);
    if (wasSet) this.#flip(index, -1);
    return wasSet;
  }

  /** The set bits, ascending. */
  *[Symbol.iterator](): Generator<number> {
    for (const [page, words] of [...this.#pages].sort(([a], [b]) => a - b)) {
      for (let word = 0; word < words.length; word++) {
        for (let bits = words[word] as number; bits !== 0; bits &= bits - 1) {
          yield page * PAGE_BITS + 32 * word + (31 - Math.clz32(bits & -bits));
        }
      }
    }
  }

  #flip(index: number, change: number): void {
    const page = Math.floor(index / PAGE_BITS);
    const bit = index % PAGE_BITS;
    let words = this.#pages.get(page);
    if (words === undefined) this.#pages.set(page, (words = new Uint32Array(PAGE_BITS / 32)));
    words[bit >>> 5] = (words[bit >>> 5] as number) ^ (1 << bit);
    this.#size += change;
  }
}
