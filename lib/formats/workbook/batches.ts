// Rows on disk, in batches. A batch is a list of doubles and one long text, which is several times as quick as JSON.
// In the file, their two lengths come first.
import { closeSync, openSync, readSync, readvSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { withFile } from "../text/file.ts";

/** A whole number with more digits than a double holds is a list of its numeral. */
export type StoredCell = null | boolean | number | string | readonly [numeral: string];

export interface StoredRow {
  readonly line: number;
  readonly cells: StoredCell[];
  /** For each cell, an index into the workbook's list of number formats. */
  readonly formats: number[];
  /** Its formulas add up other rows. */
  readonly isSum: boolean;
}

/** A row is its line, its width and `isSum`. Then each cell is a tag, and its value or the length of its text. */
interface Batch {
  readonly doubles: Float64Array;
  readonly text: string;
}

const TYPES = { null: 0, boolean: 1, number: 2, text: 3, numeral: 4 };
/** A tag has its cell's type in these bits, and its format above them. */
const TYPE_BITS = 3;
const TYPE_MASK = (1 << TYPE_BITS) - 1;
const ROW_DOUBLES = 3;
const CELL_DOUBLES = 2;
/** There is room for the widest row. */
const BATCH_DOUBLES = 1 << 16;
const BATCH_CHARACTERS = 1 << 20;

export class BatchWriter {
  readonly #path: string;
  readonly #onBytes: (count: number) => void;
  readonly #doubles = new Float64Array(BATCH_DOUBLES);
  #held = 0;
  #text = "";

  /** `onBytes` is told of each batch before it is written. */
  constructor(path: string, onBytes: (count: number) => void) {
    this.#path = path;
    this.#onBytes = onBytes;
    writeFileSync(path, "");
  }

  /** Only the first `width` cells count. */
  add({ line, cells, formats, isSum }: StoredRow, width: number): void {
    if (this.#held + ROW_DOUBLES + CELL_DOUBLES * width > BATCH_DOUBLES) this.flush();
    const doubles = this.#doubles;
    doubles[this.#held++] = line;
    doubles[this.#held++] = width;
    doubles[this.#held++] = Number(isSum);
    for (let column = 0; column < width; column++) this.#addCell(cells[column] ?? null, formats[column] ?? 0);
    if (this.#text.length > BATCH_CHARACTERS) this.flush();
  }

  flush(): void {
    const doubles = this.#doubles.subarray(0, this.#held);
    const text = serialize(this.#text);
    this.#onBytes(doubles.byteLength + text.length);
    withFile(this.#path, "a", (file) => {
      for (const part of [Uint32Array.of(doubles.length, text.length), doubles, text]) writeFileSync(file, part);
    });
    this.#held = 0;
    this.#text = "";
  }

  #addCell(cell: StoredCell, format: number): void {
    if (typeof cell === "number") this.#put(TYPES.number, format, cell);
    else if (typeof cell === "string") this.#putText(TYPES.text, format, cell);
    else if (cell === null) this.#put(TYPES.null, format, 0);
    else if (typeof cell === "boolean") this.#put(TYPES.boolean, format, Number(cell));
    else this.#putText(TYPES.numeral, format, cell[0]);
  }

  #putText(type: number, format: number, text: string): void {
    this.#put(type, format, text.length);
    this.#text += text;
  }

  #put(type: number, format: number, value: number): void {
    this.#doubles[this.#held++] = (format << TYPE_BITS) | type;
    this.#doubles[this.#held++] = value;
  }
}

function* rowsOf({ doubles, text }: Batch): Generator<StoredRow> {
  let textAt = 0;
  for (let at = 0; at < doubles.length;) {
    const line = doubles[at++] as number;
    const width = (doubles[at++] as number) | 0;
    const isSum = doubles[at++] === 1;
    const cells = new Array<StoredCell>(width).fill(null);
    const formats = new Array<number>(width);
    for (let column = 0; column < width; column++) {
      const tag = doubles[at++] as number;
      const value = doubles[at++] as number;
      const type = tag & TYPE_MASK;
      formats[column] = tag >> TYPE_BITS;
      if (type === TYPES.number) cells[column] = value;
      else if (type === TYPES.boolean) cells[column] = value === 1;
      else if (type !== TYPES.null) {
        const piece = text.slice(textAt, (textAt += value | 0));
        cells[column] = type === TYPES.text ? piece : [piece];
      }
    }
    yield { line, cells, formats, isSum };
  }
}

export function* storedRows(path: string): Generator<StoredRow> {
  const file = openSync(path, "r");
  try {
    const lengths = new Uint32Array(2);
    const room = new Float64Array(BATCH_DOUBLES);
    while (readSync(file, lengths) === lengths.byteLength) {
      const doubles = room.subarray(0, lengths[0]);
      const text = Buffer.allocUnsafe(lengths[1] as number);
      readvSync(file, [doubles, text]);
      yield* rowsOf({ doubles, text: deserialize(text) as string });
    }
  } finally {
    closeSync(file);
  }
}
