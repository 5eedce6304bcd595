// How a column's cells fit the type that a recipe declares for it.
import { type CellType, dateCells, numberCells } from "./cell-type.ts";
import { ISO } from "./dates.ts";
import { DEFAULT_MARK, type Mark } from "./decimal-mark.ts";
import { acceptedFormats, AMBIGUOUS, markOfCell, type MarkRule } from "./declare.ts";
import type { Format, Formats } from "./formats.ts";
import { DECIMAL_MARKS } from "./numbers.ts";
import { type ColumnStats, isFilled } from "./stats.ts";

export interface DeclaredCells {
  /** Set if the cells that fit can be held as they are. Otherwise each is stored beside its value. */
  readonly cells?: CellType;
  /** Whether some filled cell does not fit. */
  readonly hasMismatches: boolean;
  /** Of numbers. */
  readonly digits?: number;
  readonly scale?: number;
  /** Those that its dates are in. */
  readonly dateFormats?: readonly string[];
  readonly formats: Formats;
}

/**
 * The format to report for a declared number. Without a declared mark, `1.234` has a point, which is a guess unless the
 * file proves the point.
 */
function markOfDeclared(example: string | undefined, ofFile: Mark = DEFAULT_MARK): Mark {
  const hasPoint = ofFile.value === "." && !ofFile.isAmbiguous;
  const isAgreed = ofFile.source === "declared" || (hasPoint && ofFile.source === "proven");
  if (isAgreed || example === undefined) return { ...ofFile, example, isAmbiguous: undefined };
  return { value: ".", source: "guessed", basis: hasPoint ? ofFile.basis : "other-columns", example };
}

/** `inferred` are the formats that the column would have under the recipe's options, if it had no declared type. */
export function declaredNumbers(stats: ColumnStats, rule: MarkRule, inferred: Formats): DeclaredCells {
  const numbers = stats.flatMap((cell) => {
    const mark = markOfCell(cell, rule);
    return mark === undefined || mark === AMBIGUOUS ? [] : [{ cell, mark }];
  });
  const fitting = [...stats.filter((cell) => !isFilled(cell)), ...numbers.map(({ cell }) => cell)];
  const decimal = DECIMAL_MARKS.find((each) =>
    numbers.every(({ cell, mark }) => mark === each || (cell.numbers?.[each] && !cell.ambiguousMark)),
  );
  const cells = decimal && numberCells(fitting, decimal);
  const widest = (part: 0 | 1): number => Math.max(0, ...numbers.map(({ cell, mark }) => cell.widths[mark][part]));

  return {
    cells: cells && { ...cells, long: false },
    hasMismatches: fitting.length < stats.length,
    digits: Math.max(widest(0), 1),
    scale: widest(1),
    formats: {
      decimal: markOfDeclared(numbers.find(({ cell }) => cell.ambiguousMark)?.cell.first.text, inferred.decimal),
      currencies: [...new Set(numbers.flatMap(({ cell }) => cell.currency ?? []))].sort(),
    },
  };
}

/** With no format, `03.04.2026` is day first whatever the file proves. That is a guess unless the file agrees. */
function formatOfDeclared(
  used: readonly string[],
  example: string | undefined,
  ofFile: Format | undefined,
): Format | undefined {
  if (ofFile && (ofFile.source === "declared" || (used.includes(ofFile.value) && !ofFile.isAmbiguous))) return ofFile;
  const value = used.find((each) => each !== ISO);
  return value === undefined
    ? undefined
    : { value, source: example === undefined ? "proven" : "guessed", basis: "convention", example };
}

export function declaredDates(stats: ColumnStats, format: string | undefined, inferred: Formats): DeclaredCells {
  const formatOf = ({ formats }: ColumnStats[number]): string | undefined =>
    acceptedFormats(format).find((each) => formats?.includes(each));
  const fitting = stats.filter((cell) => !isFilled(cell) || formatOf(cell) !== undefined);
  const used = new Set(fitting.map(formatOf));
  const dateFormats = acceptedFormats(format).filter((each) => used.has(each));
  const cells = dateFormats.length > 1 ? undefined : dateCells(fitting, dateFormats[0] ?? format ?? ISO);

  const example = fitting.find((cell) => cell.isAmbiguousDate)?.first.text;
  return {
    cells: cells && { ...cells, markers: cells.markers || fitting.some(({ isPadded }) => isPadded) },
    hasMismatches: fitting.length < stats.length,
    dateFormats,
    formats: { date: formatOfDeclared(dateFormats, example, inferred.date), zones: inferred.zones },
  };
}
