// The values that rule a pair out: two rows that both fill a `differ` field, and differently, are never one thing.
import type { TextRow } from "./corpus.ts";
import { hashText, mix } from "./hash.ts";
import { IntList } from "./int-list.ts";
import { distinguishingText } from "./proof.ts";

const BLANK = 0;

/** For each member, which may be a row, an entry or a group, a hash of its value in each field. */
export class Exclusions {
  readonly #hashes: Int32Array;
  readonly #fieldCount: number;

  private constructor(hashes: Int32Array, fieldCount: number) {
    this.#hashes = hashes;
    this.#fieldCount = fieldCount;
  }

  /** Its members are the rows of these lists, one list after the other. */
  static of(lists: readonly Iterable<TextRow>[]): Exclusions {
    const hashes = new IntList();
    let fieldCount = 0;
    for (const rows of lists) {
      for (const row of rows) {
        fieldCount = row.length;
        for (const given of row) {
          const text = distinguishingText(given ?? "");
          hashes.push(text === null ? BLANK : hashText(text) || 1);
        }
      }
    }
    return new Exclusions(hashes.view(), fieldCount);
  }

  get isEmpty(): boolean {
    return this.#hashes.length === 0;
  }

  /** A copy with only these members, numbered from 0. */
  select(members: Int32Array): Exclusions {
    const width = this.#fieldCount;
    const hashes = new Int32Array(members.length * width);
    const selected = hashes.map((_, at) => this.#hashes[members[Math.floor(at / width)]! * width + (at % width)]!);
    return new Exclusions(selected, width);
  }

  /** A hash of all a member's values; 0 if it has none. */
  tagOf(member: number): number {
    let tag = 0;
    for (let field = 0; field < this.#fieldCount; field++) {
      const hash = this.#hashes[member * this.#fieldCount + field]!;
      if (hash !== BLANK) tag = mix(mix(tag, field + 1), hash);
    }
    return tag;
  }

  /** The hashes of a member's values, blanks aside. */
  valuesOf(member: number): number[] {
    const own = this.#hashes.subarray(member * this.#fieldCount, (member + 1) * this.#fieldCount);
    return [...own].filter((hash) => hash !== BLANK);
  }

  rulesOut(a: number, b: number): boolean {
    for (let field = 0; field < this.#fieldCount; field++) {
      const ours = this.#hashes[a * this.#fieldCount + field];
      const theirs = this.#hashes[b * this.#fieldCount + field];
      if (ours !== theirs && ours !== BLANK && theirs !== BLANK) return true;
    }
    return false;
  }

  /** Fill the blanks of each of two members from the other, as when their groups become one. */
  pool(a: number, b: number): void {
    const hashes = this.#hashes;
    for (let field = 0; field < this.#fieldCount; field++) {
      const [ours, theirs] = [a * this.#fieldCount + field, b * this.#fieldCount + field];
      hashes[ours] = hashes[theirs] = hashes[ours]! || hashes[theirs]!;
    }
  }
}
