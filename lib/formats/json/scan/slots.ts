// The kernel's counters (a slot) for each path in JSON items (kernels/table/json-slots.ts), and the shape that they
// make.
import type { SlotField, TableKernel } from "../../../kernels/table.ts";
import { emptyShape, type Shape } from "../../../schema/shape.ts";
import { limits } from "../../../values/limits.ts";
import { numberItem, partsOf } from "../../../values/numeral.ts";
import { pairProvesWords } from "../scan-scalars.ts";

/** Lines with more distinct paths than this, such as records keyed by an id, are left to the parser. */
const MOST_SLOTS = 2 * limits.columns;
const MOST_DEPTH = limits.nestingDepth - 2;

interface KernelSlot {
  readonly depth: number;
  readonly fields: Map<string, number>;
  element?: number;
}

export interface GridField {
  readonly field: string;
  /** Its plain strings lose their quotes, and any other value gets a `TAG` before it. */
  readonly isBare?: boolean;
}

export const TAG = ":";

export class Slots {
  /** The address of the slot for the items themselves. */
  readonly items: number;
  readonly #kernel: TableKernel;
  readonly #slots = new Map<number, KernelSlot>();

  /** `columns` are the fields that the grid is to have, from its column 1 on. */
  constructor(kernel: TableKernel, columns: readonly GridField[], isTrusted: boolean) {
    this.#kernel = kernel;
    this.items = this.#add(0);
    const columnOf = new Map(columns.map(({ field }, index) => [field, index + 1]));
    const hasRoom = ({ depth }: KernelSlot): boolean =>
      isTrusted || (this.#slots.size < MOST_SLOTS && depth < MOST_DEPTH);
    kernel.calls.trustLines(isTrusted);
    kernel.answers.elementOf = (list) => {
      const parent = this.#slotAt(list);
      return hasRoom(parent) ? (parent.element = this.#add(parent.depth + 1)) : 0;
    };
    kernel.answers.fieldAt = (record, start, end) => {
      const parent = this.#slotAt(record);
      const key = kernel.bytes.toString("utf8", start + 1, end - 1);
      const name = key.includes("\\") ? (JSON.parse(`"${key}"`) as string) : key;
      const known = parent.fields.get(name);
      if (known !== undefined || !hasRoom(parent)) return known ?? 0;
      const field = this.#add(parent.depth + 1);
      parent.fields.set(name, field);
      this.#set(field, "KEY", start);
      this.#set(field, "KEY_BYTES", end - start);
      const column = record === this.items ? (columnOf.get(name) ?? 0) : 0;
      this.#set(field, "COLUMN", column);
      this.#set(field, "IS_BARE", Number(columns[column - 1]?.isBare ?? false));
      return field;
    };
    kernel.answers.takeRareNumber = (slot, start, end) => isTrusted || this.#takeRareNumber(slot, start, end);
    kernel.answers.startsWords = pairProvesWords;
  }

  /** Whether one of these flags is set for a field of the items. */
  has(name: string, flag: "IS_IRREGULAR" | "HAS_TAGS"): boolean {
    const field = this.#slotAt(this.items).fields.get(name);
    return field !== undefined && this.#get(field, flag) !== 0;
  }

  shape(address = this.items): Shape {
    const { fields, element } = this.#slotAt(address);
    return {
      ...emptyShape(),
      nulls: this.#get(address, "NULLS"),
      booleans: this.#get(address, "BOOLEANS"),
      numbers: this.#get(address, "NUMERALS"),
      strings: this.#get(address, "STRINGS"),
      words: this.#get(address, "PLAIN_WORDS"),
      lists: this.#get(address, "LISTS"),
      records: this.#get(address, "RECORDS"),
      digits: this.#get(address, "DIGITS"),
      scale: this.#get(address, "SCALE"),
      element: element === undefined ? undefined : this.shape(element),
      fields: new Map(Array.from(fields, ([name, field]) => [name, this.shape(field)])),
    };
  }

  #slotAt(address: number): KernelSlot {
    return this.#slots.get(address) as KernelSlot;
  }

  #add(depth: number): number {
    const size = this.#kernel.calls.SLOT_BYTES.value;
    const address = this.#kernel.take(size);
    this.#kernel.bytes.fill(0, address, address + size);
    this.#slots.set(address, { depth, fields: new Map() });
    return address;
  }

  #get(address: number, what: SlotField): number {
    return this.#kernel.bytes.readUInt32LE(address + this.#kernel.calls[what].value);
  }

  #set(address: number, what: SlotField, value: number): void {
    this.#kernel.bytes.writeUInt32LE(value, address + this.#kernel.calls[what].value);
  }

  #takeRareNumber(slot: number, start: number, end: number): boolean {
    const numeral = this.#kernel.bytes.toString("latin1", start, end);
    if (typeof numberItem(numeral) !== "number") return false;
    const { digits, exponent } = partsOf(numeral);
    this.#set(slot, "DIGITS", Math.max(this.#get(slot, "DIGITS"), digits.length + exponent));
    this.#set(slot, "SCALE", Math.max(this.#get(slot, "SCALE"), -exponent));
    return true;
  }
}
