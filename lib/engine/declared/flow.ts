// engine/declared applies a recipe's `columns` to a collection. Each file is conformed by itself, so headers may
// differ.
import type { CheckContext, RejectedRow } from "../../columns/checks.ts";
import { conform, type FileFacts } from "../../columns/conform.ts";
import type { Declaration } from "../../columns/declaration.ts";
import { matcherOf } from "../../columns/headers.ts";
import { withoutRepeats } from "../../columns/unique.ts";
import type { FormatContext } from "../../formats/context.ts";
import { untypedOf } from "../../formats/source.ts";
import type { ValueOptions } from "../../schema/declare.ts";
import { warnOfCurrencies } from "../../schema/problems.ts";
import type { LineFinder } from "../../table/row-context.ts";
import type { Table } from "../../table/table.ts";
import { withDeclaredText } from "../../table/types/declared.ts";
import { SluiceError, within } from "../../values/errors.ts";
import type { Warn } from "../../values/problems/problem.ts";
import { type Flow, flowOfTable, type Opened, whereIs } from "../flow.ts";

const STEP = "columns";
const RULES = ["required", "missing", "oneOf", "min", "max", "pattern", "minLength", "maxLength"] as const;

/** Tell the reader which columns to lay out: those that steps use under their declared names, and those with rules. */
export function expectingDeclared(context: FormatContext, { columns, keys }: Declaration): FormatContext {
  const expects = (header: string): boolean => {
    const column = matcherOf(columns).columnOf(header);
    const hasRule = column && (RULES.some((rule) => column[rule] !== undefined) || keys.flat().includes(column.name));
    return hasRule === true || column?.type === "boolean" || context.expects?.(column?.name ?? header) === true;
  };
  return { ...context, expects };
}

function factsOf({ source, isCorrected }: Opened, options: ValueOptions): FileFacts {
  // The statistics of a file of rejects do not apply, as they were gathered before its formula guards were removed.
  const scanned = new Map(
    source.kind === "cells" && !isCorrected ? source.schema.map(({ name, declared }) => [name, declared]) : [],
  );
  return {
    hasHeader: source.kind !== "documents" || source.names !== undefined,
    // A workbook of rejects no longer shows what separated its cells, so what was ambiguous stays so.
    delimiter: isCorrected && source.kind === "documents" ? ";" : untypedOf(source)?.stats.delimiter,
    options,
    fitOf: (header) => scanned.get(header),
  };
}

/** Records the positions of the rows that the declared columns have rejected. */
export class RejectedRows {
  readonly #positions: number[] = [];

  readonly #context: FormatContext;

  constructor(context: FormatContext) {
    this.#context = context;
  }

  /** For checks on one file, whose first row is at `first`. It has a `name` when it is one of several. */
  ofMember({ flow: { lineOf } }: Opened, first: number, name: string | undefined): CheckContext {
    if (name === undefined) return this.ofAll(lineOf);
    return {
      warn: within(name).warn(this.#context.warn),
      reject: (misfit) =>
        this.#reject(misfit, first, { source: name, line: lineOf?.(misfit.position) ?? misfit.position + 1 }),
    };
  }

  ofAll(lineOf: LineFinder | undefined): CheckContext {
    return { warn: this.#context.warn, reject: (misfit) => this.#reject(misfit, 0, whereIs(misfit.position, lineOf)) };
  }

  #reject({ position, ...misfit }: RejectedRow, first: number, location: ReturnType<typeof whereIs>): void {
    this.#positions.push(first + position);
    this.#context.tick();
    this.#context.reject({ ...location, row: first + position, step: STEP, ...misfit });
  }

  /** From a row's position among those that are left to its position among them all. */
  rowFinder(): (position: number) => number {
    // For each row that is gone, how many of those that are left come before it.
    const before = this.#positions.toSorted((a, b) => a - b).map((position, index) => position - index);
    return (position) => {
      let low = 0;
      for (let high = before.length; low < high;) {
        const middle = (low + high) >> 1;
        if ((before[middle] as number) <= position) low = middle + 1;
        else high = middle;
      }
      return position + low;
    };
  }
}

export async function conformedMember(
  member: Opened,
  declaration: Declaration,
  options: ValueOptions,
  context: CheckContext,
  name?: string,
): Promise<Opened> {
  const given = await member.flow.table();
  const table = await conform(given, declaration, factsOf(member, options), context).catch((error: unknown) => {
    const isAboutFile = name !== undefined && error instanceof SluiceError && /-columns?$/.test(error.code);
    throw isAboutFile ? within(name).error(error) : error;
  });
  return { ...member, flow: flowOfTable(table, member.flow.lineOf) };
}

/** A declared number has no currency, so no later step can tell that two were added. */
export function warnOfDeclaredCurrencies({ columns }: Table, warn: Warn): void {
  for (const { name, formats } of columns) warnOfCurrencies(warn, name, formats?.known.currencies);
}

/** Finish the stacked rows of conformed files: mark declared text as such again, and reject rows that repeat a key. */
export async function finishedFlow(flow: Flow, { columns, keys }: Declaration, context: CheckContext): Promise<Flow> {
  const texts = columns.filter(({ type }) => type === "text").map(({ name }) => name);
  const table = await withoutRepeats(withDeclaredText(await flow.table(), texts), keys, context);
  warnOfDeclaredCurrencies(table, context.warn);
  return flowOfTable(table, flow.lineOf);
}
