// A reader looks at every cell of a CSV file anyway. Where what it saw is what a column is declared to be, no query
// has to check that column again. The result is the same either way, which the tests compare.
import type { DeclaredColumn } from "../../columns/declaration.ts";
import { decideTypes } from "../../formats/cells/decide.ts";
import type { Evidence } from "../../formats/cells/evidence.ts";
import type { CellType } from "../../values/cell-type.ts";
import { ISO } from "../../values/cells/dates.ts";
import { DECIMAL_MARKS } from "../../values/cells/numbers.ts";
import type { SpellingOptions } from "../../values/cells/reading.ts";
import { MAX_DIGITS } from "../../table/sql/types.ts";

function provenNumbers(
  evidence: Evidence,
  column: DeclaredColumn,
  spelling: SpellingOptions,
  hasSemicolons: boolean,
): CellType | undefined {
  const stated = column.decimal ?? spelling.decimal;
  for (const decimal of stated ? [stated] : DECIMAL_MARKS) {
    const [type] = decideTypes([evidence], { decimal });
    if (type?.kind !== "number" || type.digits + type.scale > MAX_DIGITS) continue;
    const isPlainPoint = decimal === "." && type.thousands === "" && !hasSemicolons;
    const isOneWay = stated !== undefined || evidence.twoWay === null || isPlainPoint;
    if (isOneWay && (column.type === "number" || type.scale === 0)) return type;
  }
  return undefined;
}

function provenDates(
  { dates, time, zoned, markers, padded }: Evidence,
  stated: string | undefined,
): CellType | undefined {
  const format = stated ?? ISO;
  // A format that starts with the year may read an ISO date as another day.
  const fitting = [format, ...(format.startsWith("%Y-") ? [] : [ISO])].find((each) => dates?.includes(each));
  return fitting === undefined ? undefined : { kind: "date", format: fitting, time, zoned, markers: markers || padded };
}

export function provenType(
  evidence: Evidence,
  column: DeclaredColumn,
  spelling: SpellingOptions,
  hasSemicolons: boolean,
): CellType | undefined {
  if (column.missing) return undefined;
  if (column.type === "date") return provenDates(evidence, column.format ?? spelling.dateFormat);
  const isNumbers = column.type === "number" || column.type === "integer";
  return isNumbers ? provenNumbers(evidence, column, spelling, hasSemicolons) : undefined;
}
