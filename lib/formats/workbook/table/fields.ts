// What the cells of each of a sheet's fields have shown: their number formats, and numbers that are stored as text.
import { isDeclared } from "../../../columns/headers.ts";
import { cellItem } from "../../../schema/cell-type.ts";
import { StatsCollector } from "../../../schema/collector.ts";
import { inferSchema } from "../../../schema/infer.ts";
import { isMissing, trimSpaces } from "../../../schema/missing.ts";
import { markFixes, warnOfFormat } from "../../../schema/problems.ts";
import { type Item, textOf } from "../../../values/item.ts";
import { fix } from "../../../values/problems/problem.ts";
import type { FormatContext } from "../../context.ts";
import type { InputOptions } from "../../options.ts";
import { currencyOfFormat, GENERAL } from "../number-format.ts";
import { referenceOf } from "../reference.ts";
import type { SheetRow } from "./rows.ts";

export type CellReader = (cell: Item) => Item;

interface Field {
  readonly name: string;
  /** Statistics of the cells that are stored as text, up to the first that has letters. */
  readonly texts: StatsCollector;
  hasLetters: boolean;
  /** Each format that a number or date has, and the first line with it. */
  readonly formats: Map<number, number>;
  lastFormat: number | undefined;
  hasRepeatedNumber: boolean;
}

export class Fields {
  readonly #fields: readonly Field[];
  readonly #codes: readonly string[];
  readonly #warn: FormatContext["warn"];

  constructor(names: readonly string[], codes: readonly string[], { warn }: FormatContext) {
    this.#fields = names.map((name) => ({
      name,
      texts: new StatsCollector(),
      hasLetters: false,
      formats: new Map(),
      lastFormat: undefined,
      hasRepeatedNumber: false,
    }));
    this.#codes = codes;
    this.#warn = warn;
  }

  /** `start` is the sheet's column that the first field is in. */
  observe({ line, items, formats, repeatedNumbers }: SheetRow, start: number): void {
    for (let column = 0; column < this.#fields.length; column++) {
      const field = this.#fields[column] as Field;
      const item = items[column];
      if (typeof item === "string" && !field.hasLetters) {
        field.texts.add(item);
        field.hasLetters = /\p{L}/u.test(item) && !isMissing(trimSpaces(item));
      }
      const format = formats[column];
      if (format === undefined || format === field.lastFormat) continue;
      field.lastFormat = format;
      if (!field.formats.has(format)) field.formats.set(format, line);
    }
    for (const { top, bottom, left } of repeatedNumbers) {
      const field = this.#fields[left - start];
      if (field === undefined || field.hasRepeatedNumber) continue;
      field.hasRepeatedNumber = true;
      const cells = `${referenceOf(top, left)}:${referenceOf(bottom, left)}`;
      const what = `${JSON.stringify(field.name)} has numbers that are merged over several rows, first in ${cells}`;
      this.#warn("merged-numbers", `${what}. Each row got the number, so a sum counts it once for each.`);
    }
  }

  /** A sheet shows a currency by its format alone, so nothing later can tell that two were added. */
  warnOfCurrencies(): void {
    for (const { name, formats } of this.#fields) {
      const lines = new Map<string, number>();
      for (const [format, line] of formats) {
        const currency = currencyOfFormat(this.#codes[format] ?? GENERAL);
        if (currency !== undefined && !lines.has(currency)) lines.set(currency, line);
      }
      if (lines.size < 2) continue;
      const shown = [...lines].slice(0, 2).map(([currency, line]) => `${currency} on line ${line}`);
      const what = `${JSON.stringify(name)} is shown in several currencies (${shown.join(", ")})`;
      this.#warn("mixed-currencies", `${what}, and only its numbers were read. Give the currency a column of its own.`);
    }
  }

  /** The number format of each field whose numbers or dates all have the same one. */
  numberFormats(): Map<string, string> {
    const shared = new Map<string, string>();
    for (const { name, formats, lastFormat } of this.#fields) {
      if (formats.size === 1 && lastFormat) shared.set(name, this.#codes[lastFormat] ?? GENERAL);
    }
    return shared;
  }

  /** For each field, what its cells become; undefined where they stay. Text stays text unless the recipe asks. */
  readers(options: InputOptions): (CellReader | undefined)[] {
    const declared = this.#fields.map(({ name }) => isDeclared(name, options));
    if (options.types === "text") return declared.map((isOwn) => (isOwn ? undefined : (cell) => textOf(cell) ?? ""));
    const isAsked = options.types === "infer" || options.decimal !== undefined;
    const columns = this.#fields.map(({ name, texts }) => [name, texts.stats] as const);
    const schema = inferSchema(
      { format: "workbook", columns },
      columns.map(() => ({ decimal: options.decimal })),
    );
    return schema.map(({ name: field, cells: type, formats, isKeptAsText }, column) => {
      if (declared[column]) return undefined;
      // Long whole numbers are ids, which a spreadsheet can only hold as text.
      const isNumbers = type.kind === "number" && !(type.long && type.scale === 0);
      if (isNumbers && isAsked) {
        warnOfFormat(this.#warn, field, formats, "decimal");
        return (cell) => (typeof cell === "string" ? cellItem(cell, type) : cell);
      }
      if (isNumbers || isKeptAsText) {
        const what = `${JSON.stringify(field)} has numbers that are stored as text`;
        const advice = isNumbers ? "input.types to infer" : "input.decimal";
        const fixes = isNumbers ? [fix("Read them as numbers", "input.types", "infer")] : markFixes();
        this.#warn("numbers-as-text", `${what}. To read them as numbers, set ${advice}.`, { field, fixes });
      }
      return undefined;
    });
  }
}
