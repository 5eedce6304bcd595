// The numbers of a column. This is the SQL form of their parser (schema/numbers.ts).
import type { InferredNumbers } from "../../schema/column-type.ts";
import { ambiguityOf } from "../../schema/formats.ts";
import {
  bareDecimal,
  type DecimalMark,
  ENDS_IN_EXPONENT,
  FIGURE,
  MOST_SIGNIFICANT_DIGITS,
  NEGATIVE,
} from "../../schema/numbers.ts";
import { parserFor } from "../../schema/parse.ts";
import { ambiguityError, warnOfFormat } from "../../schema/problems.ts";
import { writtenOut } from "../../values/numeral.ts";
import { type Column, familyOf, type JsonColumn, shapeOf } from "../column.ts";
import { isJsonNumber, isMarked, markedText, markedValue } from "../json/marks.ts";
import { printScalar } from "../json/print.ts";
import type { RowContext } from "../row-context.ts";
import { firstFilled, literal, NOTHING, NULL_SQL, sql, type Sql } from "../sql/fragment.ts";
import { share, sharing } from "../sql/share.ts";
import { castTo, DOUBLE, exactType, isNumeric, numberType, type SqlType, typed, type Value } from "../sql/types.ts";
import { asWritten } from "./as-written.ts";
import { cellNumeral, matches, matchesWhole } from "./cells.ts";
import { strictly } from "./nulls.ts";
import { type Typed, warnerOf } from "./typed.ts";

/** `asked` is for a recipe that asks for a number outright: `007` and a JSON string of digits then count too. */
export type Manner = "usual" | "asked";

/** An amount as a decimal with no exponent. */
function amountNumeral({ db }: RowContext, text: Sql, decimal: DecimalMark): Sql {
  const kept = literal(`[^0-9${decimal}]`);
  const figure = sql`regexp_replace(regexp_extract(${text}, ${literal(FIGURE)}, 1), ${kept}, '', 'g')`;
  const digits = decimal === "," ? sql`replace(${figure}, ',', '.')` : figure;
  const size = share(
    digits,
    (each) => sql`(case when contains(${text}, '%')
      then regexp_replace('00' || ${each}, '^0*(\\d*)(\\d\\d)(?:\\.(\\d*))?$', '0\\1.\\2\\3') else ${each} end)`,
  );
  // DuckDB's own parsing of an exponent can overflow or round.
  const expanded = db.callback("written_out", writtenOut, sql`replace(${text}, ',', '.')`);
  return sql`(case when ${matches(text, ENDS_IN_EXPONENT)} then ${expanded}
    when ${matches(text, NEGATIVE)} then '-' || ${size} else ${size} end)`;
}

function textNumeral(context: RowContext, given: Sql, numbers: InferredNumbers, manner: Manner): Sql {
  const { decimal, separators, currencies } = numbers;
  const isPlainEnough = !numbers.isFormatted && manner === "usual";
  const plain = literal(decimal === "." ? bareDecimal(".") : String.raw`-?(?:0|[1-9]\d*)`);
  const parser = parserFor({
    type: "number",
    decimal,
    ...(manner === "asked" ? { takesLeadingZeros: true } : { separators }),
  });
  return share(sql`trim(${given})`, (text) => {
    const formatted = sql`when ${matchesWhole(text, parser.pattern(currencies))} then ${amountNumeral(context, text, decimal)}`;
    return sql`(case when regexp_full_match(${text}, ${plain}) then ${text} ${isPlainEnough ? NOTHING : formatted} end)`;
  });
}

/** SQL for the digits of a JSON number; null for any other value. */
function jsonNumeral(column: JsonColumn): Sql {
  const isSpelled = sql`${isMarked(column, "number")} or ${isMarked(column, "digits")}`;
  const ofSpelled = column.shape.spelled ? sql`when ${isSpelled} then ${markedValue(column)}` : NOTHING;
  return sql`(case when ${isJsonNumber(column)} then ${column} ${ofSpelled} end)`;
}

/** SQL for the texts of a column that may be numbers, if any may. */
function textsOf(context: RowContext, column: Typed, manner: Manner): Sql | undefined {
  const { inText, inStrings, digits } = column.inferred.numbers;
  if (manner === "usual" ? !inText : digits === 0) return undefined;
  if (column.storage !== "json") return asWritten(context, column);
  if (manner === "usual" && !inStrings)
    return sql`(case when ${isMarked(column, "cell")} then ${markedText(column)} end)`;
  const isTyped = sql`${isMarked(column)} and not ${isMarked(column, "cell")}`;
  return sql`(case when starts_with(${column}, '"') and not (${isTyped}) then ${asWritten(context, column)} end)`;
}

/** For a step that takes numbers from a column's text. It fails if their mark is ambiguous, and warns if it is a guess. */
export function relyOnMark(context: RowContext, column: Typed, hasTexts = false): void {
  const { name, inferred } = column;
  const example = ambiguityOf(inferred.formats.decimal);
  if (hasTexts && example !== undefined) throw ambiguityError("decimal", name, example, inferred.formats.decimal);
  warnOfFormat(warnerOf(context), name, inferred.formats, "decimal");
}

/** SQL for each number's digits, with a decimal point; null for any other value. That of JSON may have an exponent. */
export function numeralsAmong(context: RowContext, column: Typed, manner: Manner = "usual"): Sql {
  if (column.storage === "native" && isNumeric(column.type)) return printScalar(column, true);
  if (column.storage === "cell" && column.cells.kind === "number") {
    relyOnMark(context, column);
    return cellNumeral(column.sql, column.cells);
  }
  return sharing(column, (each) => {
    const texts = textsOf(context, each, manner);
    if (texts ?? shapeOf(each).numbers > 0) relyOnMark(context, each, texts !== undefined);
    const stored = each.storage === "json" && each.shape.numbers > 0 ? [jsonNumeral(each)] : [];
    const written = texts ? [textNumeral(context, texts, each.inferred.numbers, manner)] : [];
    return stored.length + written.length === 0 ? sql`null::varchar` : firstFilled([...stored, ...written]);
  });
}

function typeOfNumbers(column: Typed, manner: Manner): SqlType {
  if (column.storage === "cell" && column.cells.kind === "number")
    return numberType(column.cells.digits, column.cells.scale);
  const { inText, digits, scale } = column.inferred.numbers;
  const written = inText || manner === "asked" ? { digits, scale } : { digits: 0, scale: 0 };
  const stored = column.storage === "json" ? column.shape : written;
  return numberType(Math.max(written.digits, stored.digits), Math.max(written.scale, stored.scale));
}

/** The numbers of a column, and null for any other value. */
export function numbersAmong(context: RowContext, column: Typed, manner: Manner = "usual"): Value {
  if (column.storage === "native" && isNumeric(column.type)) return column;
  if (familyOf(column) === "empty") return typed(NULL_SQL, exactType(0));
  return typed(numeralsAmong(context, column, manner), typeOfNumbers(column, manner));
}

const ADVICE = "A cast step turns text into numbers, and sets aside the rows where it cannot.";
const DATE_ADVICE = "If it is a date, say how it is written with input.dateFormat or a cast's format.";

/** Numbers. Any other value that is not missing fails the run, which names it. */
export function numberView(context: RowContext, column: Typed, manner: Manner = "usual"): Value {
  const family = familyOf(column);
  if (family === "number" || family === "empty") return numbersAmong(context, column);
  const advice = column.inferred.hint?.reason === "date" ? DATE_ADVICE : ADVICE;
  return strictly(context, column, (each) => numbersAmong(context, each, manner), "a number", advice);
}

/** Like `numberView`, as floating point. Short cells give the same without being made decimals first, and sooner. */
export function floatView(context: RowContext, column: Typed): Value {
  const cells = column.storage === "cell" && column.cells.kind === "number" ? column.cells : undefined;
  const isShort = cells !== undefined && cells.digits + cells.scale <= MOST_SIGNIFICANT_DIGITS;
  if (!isShort) return castTo(numberView(context, column), DOUBLE);
  // The sum makes a zero of a negative zero.
  return { sql: sql`(${typed(numeralsAmong(context, column), DOUBLE)} + 0)`, type: DOUBLE };
}

/** Whether a view of these numbers is floating point though the numbers themselves have more digits. */
export function isTooWide(column: Column, view: Value): boolean {
  if (view.type.kind !== "float" || (column.storage === "native" && column.type.kind === "float")) return false;
  return column.storage !== "json" || column.shape.spelled || column.shape.strings > 0;
}
