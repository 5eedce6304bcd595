// Ways for an item step to change an item.
import { isRecord, type Item } from "../../values/item.ts";
import { entriesOf, fieldsOf, matchName, recordOf, withField } from "../../values/record.ts";

/** The item with a step's answer in the field `as`, or the answer alone when there is no `as`. */
export function answered(item: Item, as: string | undefined, answer: Item): Item {
  if (as === undefined) return answer;
  return withField(item, matchName(as, isRecord(item) ? fieldsOf(item) : ["value"]) ?? as, answer);
}

/** The item with `change` applied to those of these fields that it has, or to the whole of it when none are given. */
export function changed(item: Item, fields: readonly string[] | undefined, change: (value: Item) => Item): Item {
  if (fields === undefined) return change(item);
  if (!isRecord(item)) return fields.some((name) => matchName(name, ["value"])) ? change(item) : item;
  const names = fields.map((name) => matchName(name, fieldsOf(item)));
  return recordOf(entriesOf(item).map(([name, value]) => [name, names.includes(name) ? change(value) : value]));
}
