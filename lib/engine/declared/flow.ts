// A collection's files under a declaration. Each is conformed by itself, so their headers may differ.
import type { CheckContext, Misfit } from "../../columns/checks.ts";
import { conform, type FileFacts } from "../../columns/conform.ts";
import type { Declaration } from "../../columns/declaration.ts";
import { matcherOf } from "../../columns/headers.ts";
import { withoutRepeats } from "../../columns/unique.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { Source } from "../../formats/source.ts";
import type { LineFinder } from "../../table/place.ts";
import { withDeclaredText } from "../../table/reading/declared.ts";
import type { Table } from "../../table/table.ts";
import type { CellType } from "../../values/cell-type.ts";
import { SluiceError } from "../../values/errors.ts";
import { type Flow, flowOfTable, type Opened, whereIs } from "../flow.ts";
import { untypedOf } from "../batch/survey.ts";
import { provenType } from "./proof.ts";

const STEP = "columns";
const RULES = ["required", "missing", "oneOf", "min", "max", "pattern", "minLength", "maxLength"] as const;

/** The source with each declared column as its bare cells, whatever its reader took them for. */
export function withCellsAsText(source: Source, isDeclared: (header: string) => boolean): Source {
  const untyped = untypedOf(source);
  if (!untyped?.names.some(isDeclared)) return source;
  const types = untyped.names.map((name, index): CellType => {
    const text = { kind: "text", formulas: untyped.evidence[index]?.formulas ?? true, isDeclared: true } as const;
    return isDeclared(name) ? text : (untyped.types[index] as CellType);
  });
  return { ...untyped.retyped(types), info: source.info };
}

/** A reader prepares the fields that queries will read. Steps know them by their declared names, and rules read them too. */
export function expectingDeclared(context: FormatContext, { columns, keys }: Declaration): FormatContext {
  const expects = (header: string): boolean => {
    const column = matcherOf(columns).columnOf(header);
    const hasRule = column && (RULES.some((rule) => column[rule] !== undefined) || keys.flat().includes(column.name));
    return hasRule === true || column?.type === "boolean" || context.expects?.(column?.name ?? header) === true;
  };
  return { ...context, expects };
}

function factsOf({ source, isMended }: Opened, { db }: Table): FileFacts {
  // A workbook of rejects no longer shows what parted its cells, so what was in doubt stays so.
  const hasSemicolons = source.info.delimiter === ";" || (isMended === true && source.kind === "documents");
  return {
    hasHeader: source.kind !== "documents" || source.names !== undefined,
    hasSemicolons,
    provenType(header, column) {
      const evidence = source.kind === "cells" ? source.evidence[source.names.indexOf(header)] : undefined;
      return evidence && provenType(evidence, column, db.spelling, hasSemicolons);
    },
  };
}

/** The rows of a collection that its columns have set aside, by their positions in it. */
export class SetAside {
  readonly #positions: number[] = [];

  readonly #context: FormatContext;

  constructor(context: FormatContext) {
    this.#context = context;
  }

  /** For checks on one file, whose first row is at `first`. It has a `name` when it is one of several. */
  ofMember({ flow: { lineOf } }: Opened, first: number, name: string | undefined): CheckContext {
    if (name === undefined) return this.ofAll(lineOf);
    return {
      warn: (code, message) => this.#context.warn(code, `${name}: ${message}`),
      reject: (misfit) =>
        this.#reject(misfit, first, { source: name, line: lineOf?.(misfit.position) ?? misfit.position + 1 }),
    };
  }

  ofAll(lineOf: LineFinder | undefined): CheckContext {
    return { warn: this.#context.warn, reject: (misfit) => this.#reject(misfit, 0, whereIs(misfit.position, lineOf)) };
  }

  #reject({ position, ...misfit }: Misfit, first: number, place: ReturnType<typeof whereIs>): void {
    this.#positions.push(first + position);
    this.#context.tick();
    this.#context.reject({ ...place, row: first + position, step: STEP, ...misfit });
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
  context: CheckContext,
  name?: string,
): Promise<Opened> {
  const given = await member.flow.table();
  const table = await conform(given, declaration, factsOf(member, given), context).catch((error: unknown) => {
    const isAboutFile = name !== undefined && error instanceof SluiceError && /-columns?$/.test(error.code);
    throw isAboutFile ? new SluiceError(error.code, `${name}: ${error.message}`, { cause: error }) : error;
  });
  return { ...member, flow: { ...flowOfTable(table), lineOf: member.flow.lineOf } };
}

/** The stacked rows of conformed files, in which text is text again, and in which no key repeats. */
export async function finishedFlow(flow: Flow, { columns, keys }: Declaration, context: CheckContext): Promise<Flow> {
  const texts = columns.filter(({ type }) => type === "text").map(({ name }) => name);
  const table = await withoutRepeats(withDeclaredText(await flow.table(), texts), keys, context);
  return { ...flowOfTable(table), lineOf: flow.lineOf };
}
