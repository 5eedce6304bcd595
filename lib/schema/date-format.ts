// Which date format a column has. In order: the recipe's, the one that most cells fit, and the one that it had in its file.
import { isCustomary, orderOf } from "./dates.ts";
import type { Format } from "./formats.ts";
import { cellCount, type ColumnStats } from "./stats.ts";

const fitting = (cells: ColumnStats, format: string): ColumnStats =>
  cells.filter(({ formats }) => formats?.includes(format));

/** The formats that the most cells fit. */
function bestFormats(cells: ColumnStats, declared: string | undefined): string[] {
  const order = declared && orderOf(declared);
  const formats = [...new Set(cells.flatMap((cell) => cell.formats ?? []))];
  const allowed = formats.filter((format) => !order || (orderOf(format) ?? order) === order);
  const most = Math.max(...allowed.map((format) => cellCount(fitting(cells, format))));
  return allowed.filter((format) => cellCount(fitting(cells, format)) === most);
}

/** How well a column's cells support one format against that with day and month swapped. */
interface Support {
  /** A cell that is another date in each. */
  readonly example?: string;
  /** Some cell fits only this format, or no cell depends on it. */
  readonly isProven: boolean;
  /** A cell that fits only the other. */
  readonly against?: string;
}

function supportFor(cells: ColumnStats, format: string): Support {
  const own = fitting(cells, format);
  const ambiguous = own.find(({ isAmbiguousDate }) => isAmbiguousDate);
  const swapped = ambiguous?.formats?.find((other) => orderOf(other) !== orderOf(format));
  if (ambiguous === undefined || swapped === undefined) return { isProven: true };
  return {
    example: ambiguous.first.text,
    isProven: own.some(({ formats }) => !formats?.includes(swapped)),
    against: fitting(cells, swapped).find((cell) => !own.includes(cell))?.first.text,
  };
}

/** The format that fits best, and `inherited` if that agrees with the one that the column had already. */
function chooseFormat(cells: ColumnStats, known: Format | undefined): { value?: string; inherited?: Format } {
  const earlier = known?.isAmbiguous ? undefined : known;
  const best = bestFormats(cells, earlier?.source === "declared" ? earlier.value : undefined);
  // A text function may have changed the layout, as by cutting off the time, but not the order.
  const order = earlier && orderOf(earlier.value);
  const agreeing =
    best.find((format) => format === earlier?.value) ?? best.find((format) => order && orderOf(format) === order);
  return agreeing ? { value: agreeing, inherited: earlier } : { value: best.find(isCustomary) ?? best[0] };
}

/**
 * `cells` are a column's dates that are not ISO 8601. `known` is what the recipe declares, or what the column had in its
 * file. The first case that holds gives the format's source:
 * 1. It is declared, though a cell may contradict it.
 * 2. Nothing decides between day and month, or cells prove both: it is ambiguous.
 * 3. These cells do not prove it, but the column had it before: it keeps that source.
 * 4. The year could be first, or the proof comes from another file's rows: it is a guess.
 * 5. It is proven, by a cell or by convention.
 */
export function inferDateFormat(cells: ColumnStats, known: Format | undefined): Format | undefined {
  const { value, inherited } = chooseFormat(cells, known);
  if (value === undefined) return undefined;

  const { example, isProven, against } = supportFor(cells, value);
  if (inherited?.source === "declared")
    return {
      ...inherited,
      value,
      example,
      contradiction: isProven ? inherited.contradiction : (against ?? inherited.contradiction),
    };
  const isOpen = !isProven && !inherited && !isCustomary(value);
  if (isOpen || against !== undefined)
    return { value, source: "guessed", example, isAmbiguous: true, isConflict: known?.isConflict };

  const own = fitting(cells, value);
  const yearFirst = own.every((cell) => cell.mayBeYearFirst) ? own[0]?.first.text : undefined;
  // Cells that now seem to prove a guess may have been stacked from another file.
  const isStillProven = isProven && yearFirst === undefined && known?.source !== "guessed";
  if (inherited && !isStillProven) return { ...inherited, value, example: yearFirst ?? example };
  if (yearFirst !== undefined) return { value, source: "guessed", basis: "short-year", example: yearFirst };
  if (known?.basis === "other-files" && example !== undefined)
    return { ...known, value, source: "guessed", example, isAmbiguous: undefined };
  return { value, source: "proven", basis: isProven ? undefined : "convention", example };
}
