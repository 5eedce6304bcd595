import type { Item } from "../../values/item.ts";
import { fieldsOf } from "../../values/record.ts";
import type { StepContext } from "../step.ts";
import { expectNamedRow, readEach } from "./read-items.ts";

/** The fields of all the records in first-seen order, and each record's values. A row stops at the last field so far. */
export function alignedRows(items: Iterable<Item>, context: StepContext): { names: string[]; rows: Item[][] } {
  const indexes = new Map<string, number>();
  const rows = Array.from(
    readEach(items, context, (item, position) => {
      const record = expectNamedRow(item, position);
      const names = fieldsOf(record);
      for (const name of names) if (!indexes.has(name)) indexes.set(name, indexes.size);
      const row = new Array<Item>(indexes.size).fill(null);
      for (const name of names) row[indexes.get(name) as number] = record[name] as Item;
      return row;
    }),
  );
  return { names: [...indexes.keys()], rows };
}
