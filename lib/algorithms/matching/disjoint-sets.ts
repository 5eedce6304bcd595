/** Union-find: the numbers from 0 up, in groups that can be merged and listed. */
export class DisjointSets {
  readonly #parents: Int32Array;
  readonly #sizes: Int32Array;
  /** Each group's members form a ring. */
  readonly #next: Int32Array;

  constructor(size: number) {
    this.#parents = new Int32Array(size).map((_, member) => member);
    this.#next = this.#parents.slice();
    this.#sizes = new Int32Array(size).fill(1);
  }

  /** The member that stands for this one's group. */
  find(member: number): number {
    const parents = this.#parents;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]!]!;
      at = parents[at]!;
    }
    return at;
  }

  sizeOf(member: number): number {
    return this.#sizes[this.find(member)]!;
  }

  /** Gives false if the two were in one group already. */
  merge(a: number, b: number): boolean {
    const isLarger = this.sizeOf(a) >= this.sizeOf(b);
    const kept = this.find(isLarger ? a : b);
    const joining = this.find(isLarger ? b : a);
    if (kept === joining) return false;
    this.#parents[joining] = kept;
    this.#sizes[kept]! += this.#sizes[joining]!;
    const afterKept = this.#next[kept]!;
    this.#next[kept] = this.#next[joining]!;
    this.#next[joining] = afterKept;
    return true;
  }

  /** Up to `most` members of a group, starting with the one that stands for it. */
  some(member: number, most: number): number[] {
    const first = this.find(member);
    const members = [first];
    for (let at = this.#next[first]!; at !== first && members.length < most; at = this.#next[at]!) members.push(at);
    return members;
  }
}
