// A column that is declared `number` or `integer`.
import { AMBIGUOUS, type MarkRule, numeralOfCell } from "../schema/declare.ts";
import { ambiguousDecimal, bareDecimal, type DecimalMark, MOST_SIGNIFICANT_DIGITS } from "../schema/numbers.ts";
import { emptyShape } from "../schema/shape.ts";
import { type Column, jsonColumn } from "../table/column.ts";
import { present } from "../table/json/encode.ts";
import { isJsonNumber, isMarked, marked } from "../table/json/marks.ts";
import { anyOf, FALSE, literal, sql, type Sql, TRUE } from "../table/sql/fragment.ts";
import { isNumeric, MAX_DIGITS } from "../table/sql/types.ts";
import { cellNumeral, matchesWhole } from "../table/types/cells.ts";
import { compareNumerals, numeralOfOption } from "../values/numeral.ts";
import type { Check } from "./checks.ts";
import {
  boundChecks,
  cellCheck,
  cellColumn,
  fittingCells,
  isAnyMarker,
  nullWithText,
  ownMarkersIn,
  type ReadColumn,
  type Subject,
} from "./reader.ts";

/** A condition: the text is a plain decimal with this mark. Such a cell needs no call to `numeralOfCell`. */
function isPlain(text: Sql, mark: DecimalMark, rule: MarkRule): Sql {
  const isStated = rule === "." || rule === ",";
  if (isStated && rule !== mark) return FALSE;
  const fits = matchesWhole(text, bareDecimal(mark));
  const mayBeAmbiguous = !isStated && (mark === "," || rule === "strict");
  return mayBeAmbiguous ? sql`(${fits} and not ${matchesWhole(text, ambiguousDecimal(mark))})` : fits;
}

/** A condition: the format holds the value as a number, so it has a point whatever the column's mark is. */
export function isStoredNumber(stored: Column): Sql {
  if (stored.storage !== "json") return stored.storage === "native" && isNumeric(stored.type) ? TRUE : FALSE;
  return sql`coalesce(${isJsonNumber(stored)} or ${isMarked(stored, "number")}, false)`;
}

/** Bounds are compared as doubles, and digit by digit only where the doubles are equal. */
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

/** A condition: the number is one that `missing` lists, as `-999.0` is under `-999`. */
function isMissingNumber({ declared }: Subject, numeral: Sql): Sql {
  const listed = (declared.missing ?? []).flatMap((marker) => numeralOfOption(marker) ?? []);
  if (listed.length === 0) return FALSE;
  const matching = listed.map((each) => sql`try_cast(${numeral} as double) = ${literal(each)}::double`);
  return sql`coalesce(${anyOf(matching)}, false)`;
}

function warnOfWidth({ declared, warn }: Subject): void {
  const what = `the numbers of ${JSON.stringify(declared.name)} together need over ${MAX_DIGITS} digits`;
  const effect = `arithmetic on any of them is floating point, to ${MOST_SIGNIFICANT_DIGITS} digits`;
  warn("wide-numbers", `${what}, so ${effect}`, { field: declared.name });
}

/** SQL for the number in each cell, with a point and no exponent; `AMBIGUOUS`; or null. */
function parsedNumerals(subject: Subject): Sql {
  const { stored, text, markRule, table, evaluate } = subject;
  const trimmed = evaluate(sql`trim(${text})`);
  const isStored = evaluate(markRule === "," ? FALSE : isStoredNumber(stored));
  const byParser = (rule: MarkRule): Sql => {
    const name = { ".": "point", ",": "comma", own: "own", strict: "strict" }[rule];
    return table.db.callback(`declared_${name}`, (cell) => numeralOfCell(cell, rule), trimmed);
  };
  return sql`(case when ${isAnyMarker(subject)} then null
    when ${isStored} then (case when ${isPlain(trimmed, ".", ".")} then ${trimmed} else ${byParser(".")} end)
    when ${isPlain(trimmed, ".", markRule)} then ${trimmed}
    when ${isPlain(trimmed, ",", markRule)} then replace(${trimmed}, ',', '.')
    else ${byParser(markRule)} end)`;
}

export function readNumbers(subject: Subject): ReadColumn {
  const { declared, stored, text, fit, evaluate } = subject;
  if (fit === undefined) {
    const finish = (): Column => present({ ...stored, name: declared.name });
    return { isMissing: sql`(${text} is null)`, checks: numberChecks(subject, text), finish };
  }
  const { cells, digits = 1, scale = 0 } = fit;
  const areAllPlain = cells?.kind === "number" && !fit.hasMismatches && !declared.missing;
  const outcome = evaluate(areAllPlain ? cellNumeral(text, cells) : parsedNumerals(subject));
  const isSentinel = evaluate(isMissingNumber(subject, outcome));
  const isMissing = areAllPlain ? sql`(${outcome} is null)` : anyOf([isAnyMarker(subject), isSentinel]);
  const numeral = areAllPlain
    ? outcome
    : evaluate(sql`(case when not ${isSentinel} then nullif(${outcome}, ${literal(AMBIGUOUS)}) end)`);
  const isMismatch = sql`(${numeral} is null and not ${isMissing})`;

  const isInteger = declared.type === "integer";
  const checks: Check[] = [];
  const ambiguous = 'could have a decimal mark or a thousands separator. Give the column a decimal of "." or ","';
  if (fit.hasMismatches) {
    checks.push(cellCheck(subject, sql`${outcome} = ${literal(AMBIGUOUS)}`, ambiguous));
    checks.push(cellCheck(subject, isMismatch, isInteger ? "is not an integer" : "is not a number"));
  }
  if (isInteger && scale > 0)
    checks.push(cellCheck(subject, sql`rtrim(split_part(${numeral}, '.', 2), '0') <> ''`, "is not an integer"));
  checks.push(...numberChecks(subject, numeral));

  const hasOwnMarkers = ownMarkersIn(subject);
  const hasSentinels = isSentinel === FALSE ? () => false : subject.isEver(isSentinel);
  const finish = (isKept: Sql): Column => {
    const isTooWide = digits + scale > MAX_DIGITS;
    if (isTooWide) warnOfWidth(subject);
    if (cells && !hasOwnMarkers() && !hasSentinels() && !isTooWide)
      return cellColumn(subject, fittingCells(subject, isMismatch, isKept), cells);
    const exact = sql`(case when contains(${numeral}, '.') then rtrim(rtrim(${numeral}, '0'), '.') else ${numeral} end)`;
    const json = sql`coalesce(${marked("number", sql`regexp_replace(${exact}, '^-0$', '0')`, text)}, ${nullWithText(text)})`;
    const shape = { ...emptyShape(), nulls: 1, numbers: 1, spelled: true, digits, scale: isInteger ? 0 : scale };
    return jsonColumn(declared.name, json, shape);
  };
  return { isMissing, checks, finish };
}
