// The formats of text that an expression makes. Text that is cut or trimmed from a cell is still written as its file
// writes. Text that is made from a number or a date is written as Sluice writes, whatever the input's formats are.
import { faultOfInputFormat } from "../../schema/dates.ts";
import { COMPUTED_FORMATS, computedFormat, declaredFormats, type ValueOptions } from "../../schema/declare.ts";
import { type Formats, uncertainFormats } from "../../schema/formats.ts";
import { DECIMAL_MARKS, type DecimalMark, otherMark } from "../../schema/numbers.ts";
import { type Column, familyOf, type FileFormats, shapeOf } from "../column.ts";
import { derivedFormats, sharedFormats } from "../types/formats.ts";
import { wordsIn } from "../types/gather.ts";
import type { Operand } from "./scope.ts";

/** Whether Sluice prints a column's values, and a decimal mark or a date may be among what it prints. */
function isPrinted(column: Column): boolean {
  const isStored = column.storage === "native" || (column.storage === "json" && !column.shape.spelled);
  const family = familyOf(column);
  return isStored && (family === "date" || (family === "number" && shapeOf(column).scale > 0));
}

const hasOwnMark = ({ known: { decimal } }: FileFormats): boolean =>
  decimal?.basis === "computed" && decimal.source === "declared";

/** The formats of text that is made of these values. */
export function formatsOfText(sources: readonly Column[]): FileFormats | undefined {
  if (sources.some(isPrinted)) return { known: COMPUTED_FORMATS };
  const withDigits = sources.filter((source) => wordsIn(source) !== "all");
  const shared = sharedFormats(withDigits);
  if (withDigits.length <= 1) return shared && derivedFormats(shared);
  // Pieces of several cells may have been put in any order.
  const own = withDigits.flatMap(({ formats }) => formats ?? []).find(hasOwnMark)?.known.decimal;
  return (
    shared && derivedFormats(shared, (formats) => ({ ...uncertainFormats(formats), ...(own && { decimal: own }) }))
  );
}

/** What becomes of the formats when the text `from` is replaced with `to`. */
function afterReplacing(from: string, to: string, formats: Formats): Formats {
  const { decimal } = formats;
  const [mark, alsoMark] = DECIMAL_MARKS.filter((each) => to.includes(each) && from.includes(otherMark(each)));
  if (mark && alsoMark) return { ...formats, decimal: decimal && { ...decimal, value: otherMark(decimal.value) } };
  if (mark) {
    // `1.234` beside `2,5` is a thousand, and still has its point once the comma has become one.
    const hadMarkAsSeparator = decimal?.value !== mark && decimal?.example?.includes(mark);
    return {
      ...formats,
      decimal: hadMarkAsSeparator ? { ...computedFormat(mark), source: "guessed" } : computedFormat(mark),
    };
  }
  const dropsSeparators =
    decimal !== undefined && decimal.basis !== "computed" && from.includes(otherMark(decimal.value));
  return dropsSeparators
    ? {
        ...formats,
        decimal: { ...decimal, example: decimal.example?.replace(otherMark(decimal.value), decimal.value) },
      }
    : formats;
}

/** A piece of a text is written as the whole is, if that was a number or a date. Other text may hold anything. */
function afterCutting(formats: Formats): Formats {
  const { decimal } = formats;
  const isOwn = decimal === undefined || decimal.source === "declared" || decimal.example !== undefined;
  return isOwn ? formats : { ...formats, decimal: uncertainFormats(formats).decimal };
}

/** The mark that a recipe writes between two values, as in `a || '.' || b` or `printf('%d.%03d', a, b)`. */
function markIn(literals: readonly (string | undefined)[]): DecimalMark | undefined {
  return literals.flatMap((literal) => /(?:^|[ds}])([.,])(?:$|[%{])/.exec(literal ?? "")?.[1] ?? [])[0] as
    DecimalMark | undefined;
}

function ofPrintedDates(format: string | undefined): FileFormats {
  const isReadable = format !== undefined && faultOfInputFormat(format) === undefined;
  return { known: { ...COMPUTED_FORMATS, ...(isReadable && { date: computedFormat(format) }) } };
}

const JOINS = /^(\|\||concat|concat_ws|printf|format)$/;
const REPLACES = /^(replace|regexp_replace|translate)$/;
const CUTS = /^(left|right|substr|substring|array_slice|regexp_extract\w*|\w*split\w*|string_to_array)$/;

/** The formats of a function's result. */
export function formatsOfResult(
  name: string,
  operands: readonly Operand[],
  result: Column,
  options: ValueOptions,
): FileFormats | undefined {
  const family = familyOf(result);
  if (family === "number" && operands.some(({ formats }) => formats?.known.isDouble))
    return { known: { isDouble: true } };
  if (family !== "text" && family !== "list" && family !== "mixed") return undefined;

  const literals = operands.map(({ text }) => text);
  const [first, second, third] = literals;
  if (name === "strftime") return ofPrintedDates(first ?? second);
  const printsNumbers =
    (name === "printf" || name === "format") && operands.some((operand) => familyOf(operand) === "number");
  if (printsNumbers && /[%:][^%{}a-z]*[efg]/.test(first ?? "")) return { known: COMPUTED_FORMATS };

  // A number that only says where to cut is no part of the result.
  const sources = operands.filter(
    (operand, index) => !operand.isConstant && (index === 0 || JOINS.test(name) || familyOf(operand) !== "number"),
  );
  const formats = formatsOfText(sources);
  const changed = (change: (formats: Formats) => Formats): FileFormats =>
    derivedFormats(formats ?? { known: declaredFormats(options) }, change);
  const mark = JOINS.test(name) ? markIn(literals) : undefined;
  if (mark) return changed((each) => ({ ...uncertainFormats(each), decimal: computedFormat(mark) }));
  if (REPLACES.test(name) && second !== undefined && third !== undefined) {
    const movesPieces = name === "regexp_replace" && /\\[2-9]/.test(third);
    return changed((each) => afterReplacing(second, third, movesPieces ? uncertainFormats(each) : each));
  }
  return formats && CUTS.test(name) ? changed(afterCutting) : formats;
}
