// A field of numbers, fetched from a table.
import { computed, familyOf } from "../table/column.ts";
import { columnAt } from "../table/json/access.ts";
import { refuseCurrencies } from "../table/types/currencies.ts";
import { numberView } from "../table/types/numbers.ts";
import { typedFor } from "../table/types/typed.ts";
import { valuesOf } from "../table/rows/bridge.ts";
import type { Table } from "../table/table.ts";
import { type Item, numberOf } from "../values/item.ts";
import { wrongShape } from "./expect.ts";
import type { StepContext } from "./step.ts";

/** Each row's number in a field. A null, or a number below `least`, is an error. */
export async function amountsOf(table: Table, name: string, least: number, context: StepContext): Promise<Item[]> {
  const column = await typedFor(table, columnAt(table, name), "values");
  const isAsItIs = column.storage === "json" && familyOf(column) === "number";
  const wanted = `a number${least === 0 ? " that is not negative" : ""} in ${JSON.stringify(column.name)}`;
  const numbers = isAsItIs ? column : { ...computed(name, numberView(table, column)), computed: false };
  refuseCurrencies([column]);
  const amounts: Item[] = [];
  for (const amount of await valuesOf(table, numbers)) {
    context.tick();
    if (!((numberOf(amount) ?? NaN) >= least)) throw wrongShape(amount, amounts.length, wanted);
    amounts.push(amount);
  }
  return amounts;
}
