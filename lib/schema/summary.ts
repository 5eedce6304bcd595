// A schema as a report gives it.
import type { SchemaColumn } from "../values/report.ts";
import { ISO } from "./dates.ts";
import type { Overrides } from "./declare.ts";
import { isReliedOn } from "./formats.ts";
import type { ColumnSchema } from "./infer.ts";
import { mergeByName } from "./stats.ts";

/** Stands for a column in which no cell is filled. */
export const unknownColumn = (name: string): SchemaColumn => ({ name, type: "any", source: "guessed" });

const isUnknown = ({ type, source }: SchemaColumn): boolean => type === "any" && source === "guessed";

export function summarize({ name, meaning, hasFractions, formats }: ColumnSchema, overrides: Overrides): SchemaColumn {
  const declaredType = overrides.type ?? (overrides.types === "text" ? "text" : undefined);
  if (declaredType === undefined && meaning === "missing") return unknownColumn(name);
  const type = declaredType ?? (meaning === "number" && !hasFractions ? "integer" : (meaning as SchemaColumn["type"]));
  const format = type === "date" ? formats.date : type === "number" || type === "integer" ? formats.decimal : undefined;
  // Whole numbers with no separator have no decimal mark.
  const isUsed = format !== undefined && format.value !== ISO && (type !== "integer" || isReliedOn(format));
  const isGuessed = isUsed && format.source === "guessed" && isReliedOn(format);
  const isDeclared = declaredType !== undefined || (isUsed && format.source === "declared");
  return {
    name,
    type,
    ...(isUsed && !format.isAmbiguous && { [type === "date" ? "format" : "decimal"]: format.value }),
    source: isGuessed ? "guessed" : isDeclared ? "declared" : "proven",
  };
}

function mergeColumns(a: SchemaColumn, b: SchemaColumn): SchemaColumn {
  if (isUnknown(a) || isUnknown(b)) return isUnknown(a) ? { ...b, name: a.name } : a;
  const types = [a.type, b.type];
  const areNumbers = types.every((type) => type === "integer" || type === "number");
  const type = a.type === b.type ? a.type : areNumbers ? "number" : types.includes("any") ? "any" : "text";
  const shared = <Key extends "decimal" | "format">(key: Key): Pick<SchemaColumn, Key> | undefined => {
    const value = a[key] ?? b[key];
    return value && value === (b[key] ?? value) && (a.type === b.type || areNumbers)
      ? ({ [key]: value } as Pick<SchemaColumn, Key>)
      : undefined;
  };
  return {
    name: a.name,
    type,
    ...shared("decimal"),
    ...shared("format"),
    source: b.source === "guessed" ? b.source : a.source,
  };
}

/** The schema of several files. A format that they do not share is left out. */
export function mergeSummaries(a: readonly SchemaColumn[], b: readonly SchemaColumn[]): SchemaColumn[] {
  const named = (column: SchemaColumn): [string, SchemaColumn] => [column.name, column];
  const columns = mergeByName(a.map(named), b.map(named), (known, added) =>
    known ? mergeColumns(known, added) : added,
  );
  return [...columns.values()];
}
