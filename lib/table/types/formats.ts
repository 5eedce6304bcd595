// How formats travel from a file to the columns that are made from it.
import { computedFormat, type ValueOptions } from "../../schema/declare.ts";
import { type Formats, mergeFormats } from "../../schema/formats.ts";
import { numberTraits } from "../../schema/traits.ts";
import { type Column, currenciesBehind, familyOf, type FileFormats, shapeOf } from "../column.ts";
import { mapSequentially } from "../sequential.ts";
import { annotated, type Table } from "../table.ts";

/** The formats of a column that combines these. A literal comes from no file, so it is ignored. */
export function sharedFormats(columns: readonly Column[]): FileFormats | undefined {
  const all = [...new Set(columns.flatMap(({ formats }) => formats ?? []))];
  const [only] = all;
  if (only === undefined || columns.every(({ formats }) => formats === only)) return only;
  const inspect = async (): Promise<Formats> => (await mapSequentially(all, inspectedFormats)).reduce(mergeFormats);
  return {
    known: all.map(({ known }) => known).reduce(mergeFormats),
    inspect: all.some((each) => each.inspect) ? inspect : undefined,
    isMixed: all.length > 1 || only.isMixed,
  };
}

export const inspectedFormats = async ({ known, inspect }: FileFormats): Promise<Formats> => inspect?.() ?? known;

/** The formats of text that was made from a column's, and so has other statistics. */
export function derivedFormats(
  { known, inspect, isMixed }: FileFormats,
  change = (same: Formats): Formats => same,
): FileFormats {
  return { known: change(known), inspect: inspect && (async () => change(await inspect())), isMixed };
}

/** Whether Sluice prints a column's values, and a decimal mark or a date may be among what it prints. */
export function isPrinted(column: Column): boolean {
  const isStored = column.storage === "native" || (column.storage === "json" && !column.shape.spelled);
  const family = familyOf(column);
  return isStored && (family === "date" || (family === "number" && shapeOf(column).scale > 0));
}

/** The formats of a column that holds the values of these side by side, each as it is stored. */
export function stackedFormats(columns: readonly Column[]): FileFormats | undefined {
  const shared = sharedFormats(columns);
  const hasComputedNumbers = columns.some((column) => isPrinted(column) && familyOf(column) === "number");
  return shared && hasComputedNumbers ? derivedFormats(shared, (each) => ({ ...each, hasComputedNumbers })) : shared;
}

/** A column into which a recipe has put these texts. One such as `1.125` has a point, unless the recipe declares a comma. */
export function withLiterals(column: Column, literals: readonly string[], { decimal }: ValueOptions): Column {
  const hasPoint = decimal === undefined && literals.some((text) => numberTraits(text)[0].ambiguousMark === ".");
  if (!hasPoint || column.formats === undefined) return column;
  const withPoint = (formats: Formats): Formats => mergeFormats(formats, { decimal: computedFormat(".") });
  return { ...column, formats: derivedFormats(column.formats, withPoint) };
}

/** The formats of a field inside a column's records. */
export function formatsOfField({ formats }: Column, name: string): FileFormats | undefined {
  return formats && (formats.ofField ? formats.ofField(name) : derivedFormats(formats));
}

/** Finds the formats of the columns with a name. A name that none has may hold the values of any. */
export function formatsByName(
  columns: readonly Column[],
  ofNewName = (same: Formats): Formats => same,
): (name: string) => FileFormats | undefined {
  const byName = new Map<string, Column[]>();
  const keyOf = (name: string): string => name.trim().toLowerCase();
  for (const column of columns) byName.set(keyOf(column.name), [...(byName.get(keyOf(column.name)) ?? []), column]);
  const ofAny = sharedFormats(columns);
  return (name) => {
    const named = (wanted: string): FileFormats | undefined => sharedFormats(byName.get(keyOf(wanted)) ?? []);
    // `flatten` names a field by its path.
    const [outer = "", ...inner] = name.split(".");
    const own = named(name) ?? inner.reduce((formats, field) => formats?.ofField?.(field), named(outer));
    if (own) return { ...derivedFormats(own), ofField: own.ofField };
    return ofAny && derivedFormats({ ...ofAny, isMixed: false }, ofNewName);
  };
}

/** Fields that passed through JSON keep the formats and currencies of those of their names. */
export function withFormatsOf(
  sources: readonly Table[],
  table: Table,
  ofNewName?: (formats: Formats) => Formats,
): Table {
  const before = sources.flatMap(({ columns }) => columns);
  const formatsOf = formatsByName(before, ofNewName);
  const amounts = before.filter(({ currencies }) => currencies?.length);
  return annotated(table, (column) => ({
    ...column,
    formats: formatsOf(column.name),
    currencies: currenciesBehind(amounts.filter(({ name }) => name === column.name)),
  }));
}
