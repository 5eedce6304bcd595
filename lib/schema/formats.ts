// A format is how a column writes its values: its decimal mark, or its date pattern. It is decided when a file is read,
// and then travels with the column. It is plain JSON.
import type { DecimalMark } from "./numbers.ts";

export type FormatSource = "declared" | "proven" | "guessed";

/** What a format rests on, where no cell of its file proves it. */
export type Basis =
  | "convention" // Such as a point in a comma-separated file. It needs no proof, but gives way to one.
  | "default" // The point, where nothing speaks for either mark.
  | "computed" // The recipe made the text.
  | "delimiter"
  | "outline-numbers"
  | "other-columns"
  | "currency" // Other columns prove it, but it is unusual for the amount's currency.
  | "other-files"
  | "short-year";

export interface Format<Value extends string = string> {
  readonly value: Value;
  readonly source: FormatSource;
  readonly basis?: Basis;
  /** A cell that another format would read as another value. Without one, no cell depends on this choice. */
  readonly example?: string;
  /** Nothing decides how to read `example`, so a step that needs its value fails. */
  readonly isAmbiguous?: boolean;
  /** It is ambiguous because columns with different formats were put together, so no one format is right. */
  readonly isConflict?: boolean;
  /** For a declared format: a cell that fits only another. */
  readonly contradiction?: string;
  /** The file that has `example`, if the input has several. */
  readonly file?: string;
}

export interface Formats {
  readonly decimal?: Format<DecimalMark>;
  readonly date?: Format;
  /** How many of its times name their zone. Beside those that do, the others count as UTC. */
  readonly zones?: "none" | "some" | "all";
  /** Its numbers are a workbook's doubles, or were computed from those. They are compared to 15 digits. */
  readonly isDouble?: boolean;
  /** Computed numbers stand beside the file's cells. As text they have a point, whatever mark those have. */
  readonly hasComputedNumbers?: boolean;
  /** Those of a column that is declared a number, whose values no longer show them. */
  readonly currencies?: readonly string[];
}

/** Whether some cell would have another value in another format. */
export const isReliedOn = (format: Format): boolean => format.example !== undefined;

/** Whether it is that of text from `uncertainFormats`. Nothing is known of such cells, so any of them may rely on it. */
export const isUncertain = ({ basis, source }: Format): boolean => basis === "computed" && source === "guessed";

/** Whether some cell's value rests on a guess, or on a declaration that its file speaks against. */
export const isDoubtful = (format: Format | undefined): format is Format & { example: string } =>
  format?.example !== undefined && (format.source === "guessed" || format.contradiction !== undefined);

export const ambiguityOf = (format: Format | undefined): string | undefined =>
  format?.isAmbiguous ? format.example : undefined;

function weakness(format: Format): number {
  return ["declared", "proven", "guessed"].indexOf(format.source) + (isDoubtful(format) ? 3 : 0);
}

/** Marks an ambiguous format, so that a later proof from another file's rows counts only as a guess. */
export function amongOtherFiles<Value extends string>(format?: Format<Value>): Format<Value> | undefined {
  return format?.isAmbiguous ? { ...format, basis: "other-files" } : format;
}

function mergeFormat<Value extends string>(a?: Format<Value>, b?: Format<Value>): Format<Value> | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  const needed = [a, b].filter((format) => isReliedOn(format) || isUncertain(format));
  const [first, second = first] = needed.length > 0 ? needed : [a, b];
  if (first === undefined || second === undefined) return undefined;
  const weaker = weakness(second) > weakness(first) ? second : first;
  const isOpen = first.value !== second.value || first.isAmbiguous || second.isAmbiguous;
  const isConflict =
    first.isConflict ||
    second.isConflict ||
    (needed.length === 2 && isOpen && !first.isAmbiguous && !second.isAmbiguous);
  return amongOtherFiles(
    isOpen ? { ...weaker, isAmbiguous: true, isConflict, file: isConflict ? undefined : weaker.file } : weaker,
  );
}

/**
 * The formats of text that a recipe has put together in some way that Sluice cannot follow. It may be written as its file
 * writes, or with the point that Sluice prints, so unless those agree its decimal mark is a guess.
 */
export function uncertainFormats({ decimal, date, ...others }: Formats): Formats {
  const isPoint = decimal?.value === "." && decimal.source !== "guessed" && !decimal.isAmbiguous;
  const value = decimal?.source === "declared" ? decimal.value : ".";
  return {
    ...others,
    decimal: isPoint ? { ...decimal, example: undefined } : { value, source: "guessed", basis: "computed" },
    date: date?.source === "declared" && date.basis !== "computed" ? date : undefined,
  };
}

export function mergeZones(a: Formats["zones"], b: Formats["zones"]): Formats["zones"] {
  return a && b && a !== b ? "some" : (a ?? b);
}

/** The formats of one column that holds the values of both. */
export function mergeFormats(a: Formats, b: Formats): Formats {
  return {
    decimal: mergeFormat(a.decimal, b.decimal),
    date: mergeFormat(a.date, b.date),
    zones: mergeZones(a.zones, b.zones),
    isDouble: a.isDouble || b.isDouble,
    hasComputedNumbers: a.hasComputedNumbers || b.hasComputedNumbers,
    currencies: (a.currencies ?? b.currencies) && [...new Set([...(a.currencies ?? []), ...(b.currencies ?? [])])],
  };
}
