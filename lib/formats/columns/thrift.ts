// As much of Thrift's compact protocol as a Parquet file of plain text needs.

const I32 = 5;
const I64 = 6;
const BINARY = 8;
const LIST = 9;
const STRUCT = 12;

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
export const i32 = (number: number): Value => ({ type: I32, bytes: unsigned(2 * number) });

export const i64 = (number: number): Value => ({ type: I64, bytes: unsigned(2 * number) });

export const ascii = (text: string): Value => ({
  type: BINARY,
  bytes: [...unsigned(text.length), ...Array.from(text, (character) => character.charCodeAt(0))],
});

function append(bytes: number[], value: Value): void {
  for (const byte of value.bytes) bytes.push(byte);
}

/** The values are of one type, and there is at least one. */
export function list(values: readonly Value[]): Value {
  const { type } = values[0] as Value;
  const bytes = values.length < 15 ? [(values.length << 4) | type] : [0xf0 | type, ...unsigned(values.length)];
  for (const value of values) append(bytes, value);
  return { type: LIST, bytes };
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
  bytes.push(0);
  return { type: STRUCT, bytes };
}
