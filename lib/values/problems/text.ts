// The words of a problem. Rows are cited as data, so that a partition's can be found and shifted without parsing words.

/** A row by the line that it starts on, or else by its position, from 0, among a step's items. */
export type RowRef = { readonly line: number; readonly source?: string } | { readonly item: number };

/** It is plain JSON. */
export type Text = string | readonly (string | RowRef)[];

const partsOf = (whole: Text): Exclude<Text, string> => (typeof whole === "object" ? whole : [String(whole)]);

/** A template that keeps the rows it cites. An undefined row is `a row`. With no row in it, the result is a string. */
export function text(words: TemplateStringsArray, ...values: readonly (Text | number | RowRef | undefined)[]): Text {
  const parts = words.flatMap((word, index) => {
    const value = index < values.length ? (values[index] ?? "a row") : "";
    return [word, typeof value === "number" ? String(value) : value].flat();
  });
  return parts.every((part) => typeof part === "string") ? parts.join("") : parts.filter((part) => part !== "");
}

/** `line 4`, `line 4 of a.csv` or `item 2`. */
function printRow(row: RowRef): string {
  if ("item" in row) return `item ${row.item}`;
  return row.source === undefined ? `line ${row.line}` : `line ${row.line} of ${row.source}`;
}

export function printText(whole: Text): string {
  return partsOf(whole)
    .map((part) => (typeof part === "string" ? part : printRow(part)))
    .join("");
}

export function firstRowIn(whole: Text): RowRef | undefined {
  return partsOf(whole).find((part) => typeof part !== "string");
}

/** Renumbers the rows that a partition's text cites, by the lines or items that come before that partition. */
export function shiftRows(whole: Text, { lines = 0, items = 0 }: { lines?: number; items?: number }): Text {
  return partsOf(whole).map((part) => {
    if (typeof part === "string") return part;
    return "item" in part ? { item: part.item + items } : { ...part, line: part.line + lines };
  });
}

/** Whether there is a row of this kind anywhere in some JSON. */
export function citesRow(data: unknown, kind: "line" | "item"): boolean {
  if (typeof data !== "object" || data === null) return false;
  return Object.entries(data).some(
    ([key, value]) => (key === kind && typeof value === "number") || citesRow(value, kind),
  );
}
