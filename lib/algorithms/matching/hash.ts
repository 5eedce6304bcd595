/** A 32-bit hash with one more number stirred in. */
export function mix(hash: number, value: number): number {
  const stirred = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(stirred ^ (stirred >>> 15), 0x85ebca6b) ^ (stirred >>> 13);
}

/** The hash of a text, without its letter at `skipped` if that is given. */
export function hashText(text: string, skipped = -1): number {
  let hash = 1;
  for (let at = 0; at < text.length; at++) if (at !== skipped) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

/** The size for a table that is indexed by the low bits of a hash. */
export function tableSize(least: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(least, 1024)));
}

/** Numbers things from 0 in first-seen order. The caller keeps the things, so each costs a few bytes here. */
export class Numbering {
  size = 0;
  /** Pairs of a hash and a number plus one. */
  #slots = new Int32Array(2048);

  /** The number of the thing with this hash for which `isIt` holds; a new number if there is none. */
  numberOf(hash: number, isIt: (number: number) => boolean): number {
    if (this.size * 3 > this.#slots.length) this.#grow();
    const slots = this.#slots;
    const mask = slots.length - 1;
    let at = (hash << 1) & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && isIt(slots[at + 1]! - 1)) return slots[at + 1]! - 1;
    }
    slots[at] = hash;
    slots[at + 1] = ++this.size;
    return this.size - 1;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from]! << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from]!;
      slots[at + 1] = old[from + 1]!;
    }
    this.#slots = slots;
  }
}
