// The formats of text that an expression makes. Text that is cut or trimmed from a cell is still written as its file
// writes. Text that is made from a number or a date is written as Sluice writes, whatever the input's formats are.
import { faultOfInputFormat } from "../../schema/dates.ts";
import { besidePoints, COMPUTED_FORMATS, computedFormat, declaredFormats } from "../../schema/declare.ts";
import { type Formats, isReliedOn, uncertainFormats } from "../../schema/formats.ts";
import { DECIMAL_MARKS, type DecimalMark, otherMark } from "../../schema/numbers.ts";
import { type Column, familyOf, type FileFormats, shapeOf } from "../column.ts";
import { derivedFormats, isPrinted, sharedFormats } from "../types/formats.ts";
import { wordsIn } from "../types/gather.ts";
import type { Call, Signature } from "./scope.ts";

const isWholeNumber = (column: Column): boolean =>
  familyOf(column) === "number" &&
  shapeOf(column).scale === 0 &&
  !(column.storage === "cell" && column.cells.kind === "number" && column.cells.thousands !== "");

/** The formats of text that is made of these values. */
export function formatsOfText(sources: readonly Column[]): FileFormats | undefined {
  const printed = { known: COMPUTED_FORMATS };
  const withDigits = sources.filter((source) => wordsIn(source) !== "all");
  if (withDigits.length > 0 && withDigits.every(isPrinted)) return printed;
  const shared = sharedFormats(withDigits.map((each) => (isPrinted(each) ? { ...each, formats: printed } : each)));
  const asText = (formats: Formats): Formats => {
    // Pieces of several cells may have been put in any order.
    const joined = withDigits.length > 1 ? uncertainFormats(formats) : formats;
    return formats.hasComputedNumbers ? besidePoints({ ...joined, decimal: formats.decimal }) : joined;
  };
  return shared && derivedFormats(shared, asText);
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
  const isOwn = decimal === undefined || decimal.source === "declared" || isReliedOn(decimal);
  return isOwn ? formats : { ...formats, decimal: uncertainFormats(formats).decimal };
}

/** A mark that a literal puts directly between two values: it is the whole literal, or stands between placeholders. */
const JOINING_MARK = /^([.,])$|(?:%[^%a-z]*[ds]|\})([.,])[%{]/;
const PLACEHOLDERS = /%[^%a-z]*[a-z]|\{[^}]*\}/g;
/** One that prints a number with a fraction, or with commas between its thousands. */
const NUMBER_PLACEHOLDER = /%[^%a-z]*[efg]|%,|\{\d*:[^}]*[efg,]/;

/** What becomes of the formats of `sources` when they are joined with these literals, as by `||` or `printf`. */
function afterJoining(sources: readonly Column[], literals: readonly string[], formats: Formats): Formats {
  const [mark] = literals.flatMap((literal) => JOINING_MARK.exec(literal)?.slice(1).filter(Boolean) ?? []);
  // In `kg || '.' || g` the recipe writes the decimal mark itself.
  if (mark && sources.every(isWholeNumber))
    return { ...uncertainFormats(formats), decimal: computedFormat(mark as DecimalMark) };
  const addsToNumber = mark !== undefined || literals.some((literal) => /\d/.test(literal.replace(PLACEHOLDERS, "")));
  return addsToNumber ? uncertainFormats(formats) : formats;
}

function ofPrintedDates(format: string | undefined): FileFormats {
  const isReadable = format !== undefined && faultOfInputFormat(format) === undefined;
  return { known: { ...COMPUTED_FORMATS, ...(isReadable && { date: computedFormat(format) }) } };
}

const JOINS = /^(\|\||concat|concat_ws|printf|format)$/;
const REPLACES = /^(replace|regexp_replace|translate)$/;
const CUTS = /^(left|right|substr|substring|array_slice|regexp_extract\w*|\w*split\w*|string_to_array)$/;

const TIDIES = /^([lr]?trim|upper|lower|[ul]case|strip_accents|nfc_normalize)$/;

/** Whether a function only picks or gathers values, as `min` and `list_sort` do. Any other may write new text. */
const onlyMovesValues = ({ rule, takes = [] }: Signature): boolean =>
  (rule !== undefined && takes[0] !== "text") || takes[0] === "stored" || takes[0] === "ordered";

/** The formats of a function's result. */
export function formatsOfResult(
  { context, syntax: { name }, signature, operands }: Call,
  result: Column,
): FileFormats | undefined {
  const family = familyOf(result);
  if (family === "number" && operands.some(({ formats }) => formats?.known.isDouble))
    return { known: { isDouble: true } };
  if (family !== "text" && family !== "list" && family !== "mixed") return undefined;

  const literals = operands.map(({ text }) => text);
  const [first, second, third] = literals;
  if (name === "strftime") return ofPrintedDates(first ?? second);
  const template = name === "printf" || name === "format" ? (first ?? "") : "";
  const printsMarks = NUMBER_PLACEHOLDER.test(template);
  const printsOnlyNumbers = operands.every((operand) => operand.isConstant || familyOf(operand) === "number");
  if (printsMarks && printsOnlyNumbers && !/%[^%a-z]*s/.test(template)) return { known: COMPUTED_FORMATS };

  // A number that only says where to cut is no part of the result.
  const sources = operands.filter(
    (operand, index) => !operand.isConstant && (index === 0 || JOINS.test(name) || familyOf(operand) !== "number"),
  );
  const formats = formatsOfText(sources);
  const changed = (change: (formats: Formats) => Formats): FileFormats =>
    derivedFormats(formats ?? { known: declaredFormats(context.db.valueOptions) }, change);
  if (printsMarks) return changed(besidePoints);
  if (JOINS.test(name))
    return changed((each) =>
      afterJoining(
        sources,
        literals.filter((text) => text !== undefined),
        each,
      ),
    );
  if (REPLACES.test(name) && second !== undefined && third !== undefined) {
    // The replacement has digits of its own, or names a later group than the first, and so may move it.
    const makesNewText = /\d/.test(third.replaceAll("\\1", ""));
    return changed((each) => afterReplacing(second, third, makesNewText ? uncertainFormats(each) : each));
  }
  if (formats === undefined || TIDIES.test(name)) return formats;
  if (CUTS.test(name)) return changed(afterCutting);
  return onlyMovesValues(signature) ? formats : changed(uncertainFormats);
}
