// Rows as a file of wire JSON records. It is what `spool` writes, with no record made on the way.
import type { Item } from "../../../values/item.ts";
import { emptyShape, observe, type Shape } from "../../../values/shape.ts";
import { toWire } from "../../../values/wire.ts";
import { writeText } from "../../line-file.ts";
import type { DocumentLayout } from "../../source.ts";

const MOST_BYTES_A_CHARACTER = 3;

export function spoolRows(names: readonly string[], rows: Iterable<readonly Item[]>, path: string): DocumentLayout {
  const keys = names.map((name, column) => `${column === 0 ? "" : ","}${JSON.stringify(name)}:`);
  const fields = names.map(emptyShape);
  let records = 0;
  let longest = 0;
  writeText(path, (writer) => {
    for (const items of rows) {
      let line = "{";
      for (let column = 0; column < keys.length; column++) {
        const item = items[column] ?? null;
        observe(fields[column] as Shape, item);
        line += keys[column] + (typeof item === "number" ? String(item) : toWire(item));
      }
      records++;
      longest = Math.max(longest, line.length + 1);
      writer.write(`${line}}\n`);
    }
  });
  const shape: Shape = {
    ...emptyShape(),
    records,
    spelled: fields.some((field) => field.spelled),
    fields: new Map(records === 0 ? [] : names.map((name, column) => [name, fields[column] as Shape])),
  };
  return { path, shape, longestLine: MOST_BYTES_A_CHARACTER * longest, compact: true };
}
