// The quick reader. It checks and counts a value that is strict JSON and fits the shape so far, without building it.
// Whatever is new, odd or broken it refuses, leaving the shape as it was, and the parser takes that value instead.
import type { Shape } from "../../schema/shape.ts";
import { isWords, numberEnd, REFUSED, stringEnd } from "./scan-scalars.ts";
import type { Window } from "./window.ts";

/** The white space between a value's tokens. */
export type Spacing = "none" | "blanks" | "lines";

// As little-endian words; "false" without its first letter.
const TRUE = 0x65757274;
const ALSE = 0x65736c61;
const NULL = 0x6c6c756e;

/** The shape at one path, with its key's bytes for a quick match and predictions of the key that follows. */
class ValueSlot {
  readonly shape: Shape;
  /** The key as the file writes it, quotes included: its whole words, then what is left under a mask. */
  readonly words: number[] = [];
  readonly tail: number;
  readonly tailMask: number;
  readonly keyBytes: number;
  element: ValueSlot | undefined = undefined;
  /** A placeholder before the first field of a record, which holds the predictions for that field. */
  opening: ValueSlot | undefined = undefined;
  fields: Map<string, ValueSlot> | undefined = undefined;
  /** The last two different fields that came after this one. */
  likely: ValueSlot | undefined = undefined;
  lessLikely: ValueSlot | undefined = undefined;
  /** How many records were met here, and the last of the parent's that had this field. They detect a repeated key. */
  visits = 0;
  lastVisit = 0;

  constructor(shape: Shape, key: Buffer = Buffer.alloc(0)) {
    const left = key.length % 4;
    this.shape = shape;
    this.keyBytes = key.length;
    for (let at = 0; at + 4 <= key.length; at += 4) this.words.push(key.readInt32LE(at));
    this.tail = left === 0 ? 0 : key.readUIntLE(key.length - left, left);
    this.tailMask = (1 << (8 * left)) - 1;
  }

  isAt(view: DataView, start: number): boolean {
    const { words } = this;
    let at = start;
    for (let index = 0; index < words.length; index++, at += 4) {
      if (view.getInt32(at, true) !== words[index]) return false;
    }
    return (view.getInt32(at, true) & this.tailMask) === this.tail;
  }
}

export class Scanner {
  /** The white space in the value that was last scanned. */
  spacing: Spacing = "none";
  readonly #window: Window;
  readonly #root: ValueSlot;
  readonly #crossesLines: boolean;
  /** What each value adds to its count: 1, or -1 during `undo`. */
  #step = 1;
  /** Set by `#lookUp`. */
  #keyEnd = 0;

  constructor(window: Window, shape: Shape, crossesLines: boolean) {
    this.#window = window;
    this.#root = new ValueSlot(shape);
    this.#crossesLines = crossesLines;
  }

  /** Count the value at `start` and give the index past it, or `REFUSED`. The caller checks what follows it. */
  scan(start: number): number {
    this.spacing = "none";
    const end = this.#value(this.#window.view, start, this.#root);
    if (end < 0) this.undo(start);
    return end;
  }

  /** Take back the last scan. Only counts have changed, so the same walk stops at the same byte. */
  undo(start: number): void {
    this.#step = -1;
    this.#value(this.#window.view, start, this.#root);
    this.#step = 1;
  }

  #pastSpace(view: DataView, start: number): number {
    for (let at = start; ; at++) {
      const byte = view.getUint8(at);
      if (byte === 0x20 || byte === 0x09) {
        if (this.spacing === "none") this.spacing = "blanks";
      } else if ((byte === 0x0a || byte === 0x0d) && this.#crossesLines) this.spacing = "lines";
      else return at;
    }
  }

  /** It goes no deeper than the shape does, and that is within the nesting limit. */
  #value(view: DataView, at: number, slot: ValueSlot): number {
    const { shape } = slot;
    const byte = view.getUint8(at);
    if (byte === 0x22) {
      shape.strings += this.#step;
      const end = stringEnd(view, at);
      if (end >= 0 && isWords(this.#window.bytes, at, end)) shape.words += this.#step;
      return end;
    }
    if (byte <= 0x39) {
      shape.numbers += this.#step;
      return numberEnd(view, at, shape);
    }
    if (byte === 0x7b) return shape.records === 0 ? REFUSED : this.#record(view, at + 1, slot);
    if (byte === 0x5b) return shape.lists === 0 ? REFUSED : this.#list(view, at + 1, slot);
    const end = byte === 0x66 ? at + 5 : at + 4;
    const word = view.getInt32(end - 4, true);
    if (word === (byte === 0x66 ? ALSE : TRUE)) shape.booleans += this.#step;
    else if (word === NULL && byte !== 0x66) shape.nulls += this.#step;
    else return REFUSED;
    return end;
  }

  #list(view: DataView, start: number, slot: ValueSlot): number {
    const { shape } = slot;
    shape.lists += this.#step;
    let at = this.#pastSpace(view, start);
    if (view.getUint8(at) === 0x5d) return at + 1;
    if (shape.element === undefined) return REFUSED;
    const element = (slot.element ??= new ValueSlot(shape.element));
    for (;;) {
      if ((at = this.#value(view, at, element)) < 0) return REFUSED;
      if (view.getUint8(at) <= 0x20) at = this.#pastSpace(view, at);
      const after = view.getUint8(at++);
      if (after !== 0x2c) return after === 0x5d ? at : REFUSED;
      if (view.getUint8(at) <= 0x20) at = this.#pastSpace(view, at);
    }
  }

  #record(view: DataView, start: number, slot: ValueSlot): number {
    slot.shape.records += this.#step;
    const visit = ++slot.visits;
    let at = view.getUint8(start) <= 0x20 ? this.#pastSpace(view, start) : start;
    if (view.getUint8(at) === 0x7d) return at + 1;
    for (let previous = (slot.opening ??= new ValueSlot(slot.shape)); ;) {
      let field = previous.likely;
      if (field !== undefined && field.isAt(view, at)) at += field.keyBytes;
      else {
        if ((field = this.#lookUp(view, at, slot, previous)) === undefined) return REFUSED;
        at = this.#keyEnd;
      }
      if (field.lastVisit === visit) return REFUSED;
      field.lastVisit = visit;
      if (view.getUint8(at) !== 0x3a && view.getUint8((at = this.#pastSpace(view, at))) !== 0x3a) return REFUSED;
      if (view.getUint8(++at) <= 0x20) at = this.#pastSpace(view, at);
      if ((at = this.#value(view, at, field)) < 0) return REFUSED;
      if (view.getUint8(at) <= 0x20) at = this.#pastSpace(view, at);
      const after = view.getUint8(at++);
      if (after !== 0x2c) return after === 0x7d ? at : REFUSED;
      if (view.getUint8(at) <= 0x20) at = this.#pastSpace(view, at);
      previous = field;
    }
  }

  /** The field whose key is at `start`, when the first guess was wrong. */
  #lookUp(view: DataView, start: number, parent: ValueSlot, previous: ValueSlot): ValueSlot | undefined {
    if (view.getUint8(start) !== 0x22 || (this.#keyEnd = stringEnd(view, start)) < 0) return undefined;
    let field = previous.lessLikely;
    if (!field?.isAt(view, start)) {
      const { bytes } = this.#window;
      const raw = bytes.toString("utf8", start + 1, this.#keyEnd - 1);
      const name = raw.includes("\\") ? (JSON.parse(`"${raw}"`) as string) : raw;
      field = parent.fields?.get(name);
      if (field === undefined) {
        const shape = parent.shape.fields.get(name);
        if (shape === undefined) return undefined;
        field = new ValueSlot(shape, bytes.subarray(start, this.#keyEnd));
        (parent.fields ??= new Map()).set(name, field);
      }
    }
    previous.lessLikely = previous.likely;
    return (previous.likely = field);
  }
}
