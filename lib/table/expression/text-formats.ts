// The formats of text that an expression makes. Text that is cut or trimmed from a cell is still written as its file
// writes. Text that is made from a number or a date is written as Sluice writes, whatever the input's formats are.
import { faultOfInputFormat } from "../../schema/dates.ts";
import { COMPUTED_FORMATS } from "../../schema/declare.ts";
import type { Formats } from "../../schema/formats.ts";
import { DECIMAL_MARKS, otherMark } from "../../schema/numbers.ts";
import { type Column, familyOf, type FileFormats, shapeOf } from "../column.ts";
import { derivedFormats } from "../types/formats.ts";
import type { Operand } from "./scope.ts";

/** Whether Sluice prints a column's values, and a decimal mark or a date may be among what it prints. */
function isPrinted(column: Column): boolean {
  const isStored = column.storage === "native" || (column.storage === "json" && !column.shape.spelled);
  const family = familyOf(column);
  return isStored && (family === "date" || (family === "number" && shapeOf(column).scale > 0));
}

/** The formats of text that is made of these values. */
export function formatsOfText(sources: readonly Column[]): FileFormats | undefined {
  if (sources.some(isPrinted)) return { known: COMPUTED_FORMATS };
  const [only, other] = sources.filter(
    (source) => source.formats && (sources.length === 1 || familyOf(source) !== "number"),
  );
  // Pieces of several cells may have been put in any order.
  return only?.formats && other === undefined ? derivedFormats(only.formats) : undefined;
}

/** What becomes of the decimal mark when the text `from` is replaced with `to`. */
function afterReplacing(from: string, to: string): ((formats: Formats) => Formats) | undefined {
  const [mark, alsoMark] = DECIMAL_MARKS.filter((each) => to.includes(each) && from.includes(otherMark(each)));
  if (mark === undefined) return undefined;
  return ({ decimal, ...others }) => {
    const swapped = decimal && { ...decimal, value: otherMark(decimal.value) };
    return { ...others, decimal: alsoMark ? swapped : { value: mark, source: "declared", example: `1${mark}234` } };
  };
}

function ofPrintedDates(format: string | undefined): FileFormats {
  const isReadable = format !== undefined && faultOfInputFormat(format) === undefined;
  return { known: { ...COMPUTED_FORMATS, ...(isReadable && { date: { value: format, source: "declared" } }) } };
}

/** The formats of a function's result. */
export function formatsOfResult(name: string, operands: readonly Operand[], result: Column): FileFormats | undefined {
  const family = familyOf(result);
  if (family === "number" && operands.some(({ formats }) => formats?.known.isDouble))
    return { known: { isDouble: true } };
  if (family !== "text" && family !== "list" && family !== "mixed") return undefined;

  const [first, second, third] = operands.map(({ text }) => text);
  if (name === "strftime") return ofPrintedDates(first ?? second);
  const printsNumbers =
    (name === "printf" || name === "format") && operands.some((operand) => familyOf(operand) === "number");
  if (printsNumbers && /[%:][^%{}a-z]*[efg]/.test(first ?? "")) return { known: COMPUTED_FORMATS };

  const formats = formatsOfText(operands.filter(({ isConstant }) => !isConstant));
  if (!["replace", "regexp_replace", "translate"].includes(name) || second === undefined || third === undefined)
    return formats;
  const change = afterReplacing(second, third);
  if (change) return derivedFormats(formats ?? { known: {} }, change);
  const movesPieces = name === "regexp_replace" && /\\[2-9]/.test(third);
  return movesPieces ? undefined : formats;
}
