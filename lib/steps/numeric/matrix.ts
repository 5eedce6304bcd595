// Reading rows of values, which may be lists or, as from CSV, records.
import { isList, isRecord, type Item } from "../../values/item.ts";
import { entriesOf } from "../../values/record.ts";
import { firstRowIn, text } from "../../values/problems/text.ts";
import { SluiceError } from "../../values/errors.ts";
import { wrongShape } from "../expect.ts";
import { numeralsIn } from "./amounts.ts";

export function cellsOf(item: Item, position: number): readonly Item[] {
  if (isList(item)) return item;
  if (isRecord(item)) return entriesOf(item).map(([, value]) => value);
  throw wrongShape(item, position, "a list or a record");
}

/** `length` numbers, or any count of them. */
export function numbersOf(item: Item, position: number, length?: number): number[] {
  const cells = cellsOf(item, position);
  const isPlain = cells.every((cell) => typeof cell === "number");
  const numbers = isPlain ? [...cells] : numeralsIn(cells).map((numeral) => Number(numeral ?? NaN));
  if (numbers.every(Number.isFinite) && numbers.length === (length ?? numbers.length)) return numbers;
  throw wrongShape(item, position, `a row of ${length === undefined ? "" : `${length} `}numbers`);
}

/** Say that a failure is in the second collection, and not in the input. */
export function inOther<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const isAboutItem = error instanceof SluiceError && firstRowIn(error.data.text) !== undefined;
    throw isAboutItem ? error.with({ text: text`in "with", ${error.data.text}` }) : error;
  }
}
