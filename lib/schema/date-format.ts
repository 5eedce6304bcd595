// Which date format a column has. In order: the recipe's, the one that most cells fit, and the one that it had in its file.
import { isCustomary, orderOf } from "./dates.ts";
import type { Format } from "./formats.ts";
import { type ColumnStats, countOf } from "./stats.ts";

const fitting = (cells: ColumnStats, format: string): ColumnStats =>
  cells.filter(({ formats }) => formats?.includes(format));

/** The formats that the most cells fit. */
function bestFormats(cells: ColumnStats, declared: string | undefined): string[] {
  const order = declared && orderOf(declared);
  const formats = [...new Set(cells.flatMap((cell) => cell.formats ?? []))];
  const allowed = formats.filter((format) => !order || (orderOf(format) ?? order) === order);
  const most = Math.max(...allowed.map((format) => countOf(fitting(cells, format))));
  return allowed.filter((format) => countOf(fitting(cells, format)) === most);
}

/** `cells` are a column's dates that are not ISO 8601. `known` is what the recipe declares, or what the column had in its file. */
export function inferDateFormat(cells: ColumnStats, known: Format | undefined): Format | undefined {
  const inherited = known?.isAmbiguous ? undefined : known;
  const declared = inherited?.source === "declared" ? inherited.value : undefined;
  const best = bestFormats(cells, declared);
  const hasInheritedOrder = (format: string): boolean =>
    orderOf(format) !== undefined && orderOf(format) === orderOf(inherited?.value ?? "");
  const kept = best.find((format) => format === inherited?.value) ?? best.find(hasInheritedOrder);
  const value = kept ?? best.find(isCustomary) ?? best[0];
  if (value === undefined) return undefined;

  const own = fitting(cells, value);
  const ambiguous = own.find(({ isAmbiguousDate }) => isAmbiguousDate);
  const rival = ambiguous?.formats?.find((format) => orderOf(format) !== orderOf(value));
  const example = rival === undefined ? undefined : ambiguous?.first.text;
  const isProven = rival === undefined || own.some(({ formats }) => !formats?.includes(rival));
  const against = rival === undefined ? undefined : fitting(cells, rival).find((cell) => !own.includes(cell));

  if (kept && declared !== undefined)
    return {
      ...inherited,
      value,
      source: "declared",
      example,
      contradiction: (!isProven && against?.first.text) || inherited?.contradiction,
    };
  if (against || (!isProven && !kept && !isCustomary(value)))
    return { value, source: "guessed", example, isAmbiguous: true };

  const mayBeYearFirst = own.every((cell) => cell.mayBeYearFirst);
  if (kept && inherited && (!isProven || mayBeYearFirst || inherited.source === "guessed"))
    return { ...inherited, value, example: mayBeYearFirst ? own[0]?.first.text : example };
  if (mayBeYearFirst) return { value, source: "guessed", basis: "short-year", example: own[0]?.first.text };
  if (known?.basis === "other-files" && example !== undefined)
    return { ...known, value, source: "guessed", example, isAmbiguous: undefined };
  return { value, source: "proven", basis: isProven ? undefined : "convention", example };
}
