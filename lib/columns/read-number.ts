// A column that is declared `number` or `integer`.
import { type Column, familyOf, jsonColumn, shapeOf } from "../table/column.ts";
import { present } from "../table/json/encode.ts";
import { isMarked, marked } from "../table/json/marks.ts";
import { cellNumeral } from "../table/reading/cells.ts";
import { anyOf, FALSE, literal, type Sql, sql, TRUE } from "../table/sql/fragment.ts";
import { isExact, isNumeric, MAX_DIGITS } from "../table/sql/types.ts";
import type { NumberCells } from "../values/cell-type.ts";
import { currencyOf, currencyPattern } from "../values/cells/currencies.ts";
import { DECIMAL_MARKS, type DecimalMark, MOST_SIGNIFICANT_DIGITS, PLAIN_DECIMAL } from "../values/cells/numbers.ts";
import { emptyShape } from "../values/shape.ts";
import { compareNumerals, IN_DOUBT, type MarkRule, numeralOfCell, numeralOfOption } from "./cells.ts";
import type { Check } from "./checks.ts";
import {
  boundChecks,
  cellCheck,
  cellColumn,
  fittingCells,
  isAnyMarker,
  ownMarkersIn,
  spelledNull,
  type ReadColumn,
  type Subject,
} from "./reader.ts";

const matches = (text: Sql, pattern: string): Sql => sql`regexp_full_match(${text}, ${literal(pattern)})`;

/** A plain number whose mark could as well part its thousands. */
const twoWay = (mark: DecimalMark): string => String.raw`-?[1-9]\d{0,2}[${mark}]\d{3}`;

/** A condition: the text is a plain decimal with this mark, which `numeralOfCell` would read so. It spares that call. */
function isPlain(text: Sql, mark: DecimalMark, rule: MarkRule): Sql {
  const isStated = rule === "." || rule === ",";
  if (isStated && rule !== mark) return FALSE;
  const fits = matches(text, PLAIN_DECIMAL.replace(String.raw`\.`, `[${mark}]`));
  const mayBeInDoubt = !isStated && (mark === "," || rule === "strict");
  return mayBeInDoubt ? sql`(${fits} and not ${matches(text, twoWay(mark))})` : fits;
}

/** A condition: the format holds the value as a number, so it has a point whatever the column's mark is. */
function isStoredNumber(stored: Column): Sql {
  if (stored.storage !== "json") return stored.storage === "native" && isNumeric(stored.type) ? TRUE : FALSE;
  return sql`coalesce(ascii(${stored}) between 45 and 57 or ${isMarked(stored, "number")}, false)`;
}

/** Doubles settle most comparisons, and digits settle the rest. */
function numberChecks(subject: Subject, numeral: Sql): Check[] {
  const { db } = subject.table;
  let double: Sql | undefined;
  return boundChecks(subject, (given) => {
    const bound = numeralOfOption(given) as string;
    const compare = (pair: string): string => String(compareNumerals(...(pair.split(" ") as [string, string])));
    const exactly = sql`${db.callback("compare_numerals", compare, sql`${numeral} || ${literal(` ${bound}`)}`)}::integer`;
    const isShort =
      bound.length <= MOST_SIGNIFICANT_DIGITS ? sql`length(${numeral}) <= ${MOST_SIGNIFICANT_DIGITS}` : FALSE;
    const limit = sql`${literal(bound)}::double`;
    double ??= subject.evaluate(sql`try_cast(${numeral} as double)`);
    return sql`(case when ${double} < ${limit} then -1 when ${double} > ${limit} then 1 when ${isShort} then 0 else ${exactly} end)`;
  });
}

function provenNumbers(subject: Subject, column: Column, numeral: Sql): ReadColumn {
  return { isMissing: sql`(${numeral} is null)`, checks: numberChecks(subject, numeral), finish: () => column };
}

/** Whether the format itself says that every value is what is declared. */
function isTypedSo({ stored, declared }: Subject): boolean {
  if (declared.missing || familyOf(stored) !== "number") return false;
  const isWhole = declared.type === "number" || shapeOf(stored).scale === 0;
  if (stored.storage === "json") return isWhole && !stored.shape.spelled;
  return isWhole && stored.storage === "native" && isExact(stored.type);
}

/** The numbers of amounts show no currency, so nothing later can tell that two were added. */
function currencyWarner(subject: Subject, isDressed: Sql): () => void {
  const unit = sql`(case when ${isDressed} then nullif(regexp_extract(${subject.text}, ${literal(currencyPattern())}), '') end)`;
  const units = subject.measure(sql`string_agg(distinct ${unit}, ' ')`, (a, b) => `${a} ${b}`);
  return () => {
    const currencies = [...new Set(units()?.split(" ").map(currencyOf))].sort();
    const held = `${JSON.stringify(subject.declared.name)} holds several currencies (${currencies.join(", ")})`;
    if (currencies.length > 1) subject.warn("two-currencies", `${held}, which its numbers do not show`);
  };
}

const lesser = (a: string, b: string): string => (b < a ? b : a);

/** No cell speaks for another, but the run can still say when the others suggest that one was misread. */
function markWarner(subject: Subject, trimmed: Sql, isStored: Sql, numeral: Sql): () => void {
  const hasDecimalComma = sql`contains(${numeral}, '.') and regexp_matches(${trimmed}, ',\\d+\\D*$') and not contains(${trimmed}, '%')`;
  const isDoubtful = sql`not ${isStored} and contains(${trimmed}, '.') and ${matches(trimmed, String.raw`\D*${twoWay(".")}\D*`)}`;
  const comma = subject.measure(sql`min(${trimmed}) filter (contains(${trimmed}, ',') and ${hasDecimalComma})`, lesser);
  const point = subject.measure(sql`min(${trimmed}) filter (${isDoubtful})`, lesser);
  return () => {
    if (comma() === null || point() === null) return;
    const what = `in ${JSON.stringify(subject.declared.name)}, ${point()} was read with a decimal point, though ${comma()} has a decimal comma`;
    subject.warn("ambiguous-number", `${what}. Give the column its decimal.`);
  };
}

/** A condition: the number is one that `missing` lists, as `-999.0` is under `-999`. */
function isMissingNumber({ declared }: Subject, numeral: Sql): Sql {
  const listed = (declared.missing ?? []).flatMap((marker) => numeralOfOption(marker) ?? []);
  if (listed.length === 0) return FALSE;
  const matching = listed.map((each) => sql`try_cast(${numeral} as double) = ${literal(each)}::double`);
  return sql`coalesce(${anyOf(matching)}, false)`;
}

function warnOfWidth({ declared, warn }: Subject): void {
  const what = `the numbers of ${JSON.stringify(declared.name)} together need over ${MAX_DIGITS} digits`;
  warn("wide-numbers", `${what}, so arithmetic on any of them is floating point, to ${MOST_SIGNIFICANT_DIGITS} digits`);
}

/** Numbers that the format holds as such, spelled as the column's other cells are, so that a result has one mark. */
function withDecimalCommas(subject: Subject): Subject {
  const { stored, text, evaluate } = subject;
  if (stored.storage === "cell") return subject;
  return {
    ...subject,
    text: evaluate(sql`(case when ${isStoredNumber(stored)} then replace(${text}, '.', ',') else ${text} end)`),
  };
}

function checkedNumbers(subject: Subject, rule: MarkRule): ReadColumn {
  const { declared, text, table, evaluate, measure } = subject;
  const trimmed = evaluate(sql`trim(${text})`);
  const isMarker = evaluate(isAnyMarker(subject));
  const isStored = evaluate(rule === "," ? FALSE : isStoredNumber(subject.stored));
  const byGrammar = (own: MarkRule): Sql => {
    const name = { ".": "point", ",": "comma", either: "either", strict: "strict" }[own];
    return table.db.callback(`declared_${name}`, (cell) => numeralOfCell(cell, own), trimmed);
  };
  const hasPoint = evaluate(
    sql`(case when ${isStored} then ${isPlain(trimmed, ".", ".")} else ${isPlain(trimmed, ".", rule)} end)`,
  );
  const hasComma = isPlain(trimmed, ",", rule);
  const outcome = evaluate(sql`(case when ${isMarker} then null
    when ${hasPoint} then ${trimmed}
    when ${isStored} then ${byGrammar(".")}
    when ${hasComma} then replace(${trimmed}, ',', '.')
    else ${byGrammar(rule)} end)`);
  const isSentinel = evaluate(isMissingNumber(subject, outcome));
  const isMissing = anyOf([isMarker, isSentinel]);
  const numeral = evaluate(sql`(case when not ${isSentinel} then nullif(${outcome}, ${literal(IN_DOUBT)}) end)`);
  const isMisfit = sql`(${numeral} is null and not ${isMissing})`;

  const doubt = 'could have a decimal mark or a thousands separator. Give the column a decimal of "." or ","';
  const isInteger = declared.type === "integer";
  const fraction = sql`rtrim(split_part(${numeral}, '.', 2), '0')`;
  const checks = [
    cellCheck(subject, sql`${outcome} = ${literal(IN_DOUBT)}`, doubt),
    cellCheck(
      subject,
      isInteger ? sql`(${isMisfit} or ${fraction} <> '')` : isMisfit,
      `is not ${isInteger ? "an integer" : "a number"}`,
    ),
    ...numberChecks(subject, numeral),
  ];

  const fitting = fittingCells(subject, isMisfit);
  const digits = measure(sql`max(length(ltrim(split_part(${numeral}, '.', 1), '-')))`);
  const scale = measure(sql`max(length(split_part(${numeral}, '.', 2)))`);
  const hasMarkers = measure(sql`bool_or(${isMissing} and ${text} is not null)`);
  const hasOwnMarkers = ownMarkersIn(subject);
  const hasSentinels = measure(sql`bool_or(${isSentinel})`);
  const isPadded = measure(sql`bool_or(${trimmed} <> ${text})`);
  const hasOthers = {
    ".": measure(sql`bool_or(${numeral} is not null and not ${hasPoint})`),
    ",": measure(sql`bool_or(replace(${numeral}, '.', ',') <> ${trimmed})`),
  };
  const lookCloser = (): (() => void)[] => {
    if (hasOthers["."]() !== "true") return [];
    const ofMarks = rule === "either" ? [markWarner(subject, trimmed, isStored, numeral)] : [];
    return [currencyWarner(subject, sql`${numeral} is not null and not ${hasPoint}`), ...ofMarks];
  };

  const finish = (isKept: Sql): Column => {
    const widths = { digits: Math.max(Number(digits()), 1), scale: Number(scale()) };
    const isTooWide = widths.digits + widths.scale > MAX_DIGITS;
    if (isTooWide) warnOfWidth(subject);
    const decimal = DECIMAL_MARKS.find((mark) => hasOthers[mark]() !== "true");
    if (decimal && !hasOwnMarkers() && hasSentinels() !== "true" && !isTooWide) {
      const flags = { long: false, markers: hasMarkers() === "true", padded: isPadded() === "true" };
      return cellColumn(subject, fitting(isKept), { kind: "number", decimal, thousands: "", ...widths, ...flags });
    }
    const exact = sql`(case when contains(${numeral}, '.') then rtrim(rtrim(${numeral}, '0'), '.') else ${numeral} end)`;
    const json = sql`coalesce(${marked("number", sql`regexp_replace(${exact}, '^-0$', '0')`, text)}, ${spelledNull(text)})`;
    return jsonColumn(declared.name, json, { ...emptyShape(), nulls: 1, numbers: 1, spelled: true, ...widths });
  };
  return { isMissing, checks, lookCloser, finish };
}

export function readNumbers(subject: Subject): ReadColumn {
  const { declared, stored, text, proven, table, hasSemicolons } = subject;
  if (proven?.kind === "number") {
    const cells: NumberCells = { ...proven, long: false };
    return provenNumbers(subject, cellColumn(subject, text, cells), cellNumeral(text, cells));
  }
  const stated = declared.decimal ?? table.db.spelling.decimal;
  const keepsSpelling = stated !== "," || shapeOf(stored).scale === 0;
  if (keepsSpelling && isTypedSo(subject))
    return provenNumbers(subject, present({ ...stored, name: declared.name }), text);
  if (stated === ",") return checkedNumbers(withDecimalCommas(subject), stated);
  const mayHaveThousands = hasSemicolons || declared.type === "integer";
  return checkedNumbers(subject, stated ?? (mayHaveThousands ? "strict" : "either"));
}
