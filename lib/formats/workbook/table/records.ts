// Rows as a file of wire JSON records. It is what `spool` writes, but no record and no line is made on the way.
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Item } from "../../../values/item.ts";
import { emptyShape, observe, type Shape } from "../../../values/shape.ts";
import { toWire } from "../../../values/wire.ts";
import type { DocumentLayout } from "../../source.ts";

const BLOCK_BYTES = 1 << 20;
const MOST_BYTES_A_CHARACTER = 3;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LAST_ASCII = 0x7f;

/** Takes short pieces of text. Copying those character by character is quicker than joining and encoding them. */
class ByteWriter {
  readonly #file: number;
  #block = Buffer.allocUnsafe(BLOCK_BYTES);
  #held = 0;

  constructor(file: number) {
    this.#file = file;
  }

  write(text: string): void {
    this.#makeRoom(text);
    const block = this.#block;
    let held = this.#held;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > LAST_ASCII) {
        this.#held += block.write(text, this.#held);
        return;
      }
      block[held++] = code;
    }
    this.#held = held;
  }

  writeAsJson(text: string): void {
    this.#makeRoom(text);
    const block = this.#block;
    let held = this.#held;
    block[held++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < SPACE || code > LAST_ASCII || code === QUOTE || code === BACKSLASH) return this.write(toWire(text));
      block[held++] = code;
    }
    block[held++] = QUOTE;
    this.#held = held;
  }

  flush(): void {
    writeFileSync(this.#file, this.#block.subarray(0, this.#held));
    this.#held = 0;
  }

  #makeRoom(text: string): void {
    const bytes = MOST_BYTES_A_CHARACTER * text.length + 2;
    if (this.#held + bytes <= this.#block.length) return;
    this.flush();
    if (bytes > this.#block.length) this.#block = Buffer.allocUnsafe(bytes);
  }
}

export function spoolRows(names: readonly string[], rows: Iterable<readonly Item[]>, path: string): DocumentLayout {
  const keys = names.map((name, column) => `${column === 0 ? "" : ","}${JSON.stringify(name)}:`);
  const fields = names.map(emptyShape);
  let records = 0;
  const file = openSync(path, "w");
  try {
    const writer = new ByteWriter(file);
    for (const items of rows) {
      writer.write("{");
      for (let column = 0; column < keys.length; column++) {
        const item = items[column] ?? null;
        observe(fields[column] as Shape, item);
        writer.write(keys[column] as string);
        if (typeof item === "string") writer.writeAsJson(item);
        else writer.write(typeof item === "number" ? String(item) : toWire(item));
      }
      writer.write("}\n");
      records++;
    }
    writer.flush();
  } finally {
    closeSync(file);
  }
  const shape: Shape = {
    ...emptyShape(),
    records,
    spelled: fields.some((field) => field.spelled),
    fields: new Map(records === 0 ? [] : names.map((name, column) => [name, fields[column] as Shape])),
  };
  return { path, shape };
}
