// Rows as a file of wire JSON records. It is what `spool` writes, but no record and no line is made on the way.
import { writeFileSync } from "node:fs";
import type { Item } from "../../../values/item.ts";
import { emptyShape, observe, type Shape } from "../../../schema/shape.ts";
import { toWire } from "../../../values/wire.ts";
import type { DocumentLayout } from "../../source.ts";
import { withFile } from "../../text/file.ts";
import { ByteWriter } from "../byte-writer.ts";

export function spoolRows(names: readonly string[], rows: Iterable<readonly Item[]>, path: string): DocumentLayout {
  const keys = names.map((name, column) => `${column === 0 ? "" : ","}${JSON.stringify(name)}:`);
  const fields = names.map(emptyShape);
  let records = 0;
  withFile(path, "w", (file) => {
    const writer = new ByteWriter((block) => writeFileSync(file, block));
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
  });
  const shape: Shape = {
    ...emptyShape(),
    records,
    spelled: fields.some((field) => field.spelled),
    fields: new Map(records === 0 ? [] : names.map((name, column) => [name, fields[column] as Shape])),
  };
  return { path, shape };
}
