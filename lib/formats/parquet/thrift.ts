// Just enough of Thrift's compact protocol for Parquet's metadata: a reader that finds a struct's fields and their
// offsets, and encoders for the files that columns/parquet.ts writes.

export interface ThriftField {
  /** Where its header starts, and where its value ends. */
  readonly start: number;
  readonly end: number;
  /** Lists hold the fields of their structs; other elements are passed over. */
  readonly value: boolean | number | Buffer | ThriftStruct | ThriftStruct[] | undefined;
}

export type ThriftStruct = Map<number, ThriftField>;

export const TYPE = {
  stop: 0,
  true: 1,
  false: 2,
  byte: 3,
  short: 4,
  int: 5,
  long: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
} as const;

const MOST_DEPTH = 20;
const LONG_LIST = 15;

/** Throws a `RangeError` on bytes that are no such struct. */
export class ThriftReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** Reads no further than the field `lastId`. */
  struct(lastId = Infinity, depth = 0): ThriftStruct {
    if (depth > MOST_DEPTH) throw new RangeError("it is nested too deeply");
    const fields: ThriftStruct = new Map();
    for (let id = 0; id < lastId;) {
      const start = this.#at;
      const header = this.#byte();
      if (header === TYPE.stop) break;
      id = header >> 4 === 0 ? this.#integer() : id + (header >> 4);
      const value = this.#value(header & 15, depth);
      fields.set(id, { start, end: this.#at, value });
    }
    return fields;
  }

  #value(type: number, depth: number): ThriftField["value"] {
    if (type === TYPE.true || type === TYPE.false) return type === TYPE.true;
    if (type === TYPE.byte) return this.#byte();
    if (type >= TYPE.short && type <= TYPE.long) return this.#integer();
    if (type === TYPE.double) return this.#take(8);
    if (type === TYPE.binary) return this.#take(this.#varint());
    if (type === TYPE.struct) return this.struct(Infinity, depth + 1);
    if (type === TYPE.list || type === TYPE.set) return this.#list(depth + 1);
    throw new RangeError(`it has a value of the unknown type ${type}`);
  }

  #list(depth: number): ThriftStruct[] {
    if (depth > MOST_DEPTH) throw new RangeError("it is nested too deeply");
    const header = this.#byte();
    const type = Math.max(header & 15, TYPE.byte);
    const structs: ThriftStruct[] = [];
    for (let left = header >> 4 === LONG_LIST ? this.#varint() : header >> 4; left > 0; left--) {
      const value = this.#value(type, depth);
      if (value instanceof Map) structs.push(value);
    }
    return structs;
  }

  #byte(): number {
    return this.#bytes.readUInt8(this.#at++);
  }

  #take(length: number): Buffer {
    if (!(this.#at + length <= this.#bytes.length)) throw new RangeError("it ends inside a value");
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  #varint(): number {
    let value = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = this.#byte();
      value += (byte & 127) * weight;
    }
    return value;
  }

  #integer(): number {
    const zigzag = this.#varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}

/** An encoded value. */
export interface Value {
  readonly type: number;
  readonly bytes: readonly number[];
}

function unsigned(number: number): number[] {
  const bytes: number[] = [];
  let rest = number;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
  bytes.push(rest);
  return bytes;
}

/** No number here is negative. */
export const i32 = (number: number): Value => ({ type: TYPE.int, bytes: unsigned(2 * number) });

export const i64 = (number: number): Value => ({ type: TYPE.long, bytes: unsigned(2 * number) });

export const ascii = (text: string): Value => ({
  type: TYPE.binary,
  bytes: [...unsigned(text.length), ...Array.from(text, (character) => character.charCodeAt(0))],
});

function append(bytes: number[], value: Value): void {
  for (const byte of value.bytes) bytes.push(byte);
}

/** The values are of one type, and there is at least one. */
export function list(values: readonly Value[]): Value {
  const { type } = values[0] as Value;
  const bytes = values.length < LONG_LIST ? [(values.length << 4) | type] : [0xf0 | type, ...unsigned(values.length)];
  for (const value of values) append(bytes, value);
  return { type: TYPE.list, bytes };
}

/** The keys are the fields' numbers, each within 15 of the one before. */
export function struct(fields: Readonly<Record<number, Value>>): Value {
  const bytes: number[] = [];
  let previous = 0;
  for (const [id, value] of Object.entries(fields)) {
    bytes.push(((Number(id) - previous) << 4) | value.type);
    append(bytes, value);
    previous = Number(id);
  }
  bytes.push(TYPE.stop);
  return { type: TYPE.struct, bytes };
}
