// Option schemas that many steps share. The engine finds each `Expression` and `CollectionRef` in a step's parsed
// options, to check the one and fetch the other before the step runs.
import * as z from "zod";
import { columnsOptions } from "../columns/declaration.ts";
import { inputOptions } from "../formats/options.ts";
import { hasWindow } from "../table/expression/tokens.ts";
import type { Item } from "../values/item.ts";
import { anyItem, text } from "./option-types.ts";

export { anyItem, describedAs, exactNumber, namedMap, number, text } from "./option-types.ts";

/** SQL from a recipe: one expression, or one SELECT. */
export class Expression {
  readonly text: string;
  readonly kind: "expression" | "query";

  constructor(text: string, kind: "expression" | "query" = "expression") {
    this.text = text;
    this.kind = kind;
  }

  /** Whether it has no window function, which would see other rows. */
  get isRowByRow(): boolean {
    return !hasWindow(this.text);
  }
}

export function textsOfExpressions(named: readonly (readonly [string, Expression])[]): string[] {
  return named.map(([, { text }]) => text);
}

export const longForm = z
  .strictObject({
    file: z.string().min(1).optional().describe("Its name, which may hold `*`. The run's own input when left out."),
    previous: z.literal(true).optional().describe("The file just before the input, by name, in its folder."),
    input: inputOptions.optional().describe("How to read it."),
    ...columnsOptions,
  })
  .refine(({ file, previous }) => !(file && previous), 'give "file" or "previous", and not both')
  .refine((given) => Object.keys(given).length > 0, 'give "file", "previous" or "input"');

export type LongForm = z.output<typeof longForm>;

/** A second collection: its items, or the name of a file. Neither is there for the input or the file before it. */
export class CollectionRef {
  readonly source: string | readonly Item[] | undefined;
  /** What the long form says. */
  readonly form: LongForm;

  constructor(source: string | readonly Item[] | undefined, form: LongForm = {}) {
    this.source = source;
    this.form = form;
  }
}

/**
 * The name of a field.
 * @alias
 */
export const field = text;

/** Field names; one may stand for a list. */
export const fields = z
  .union([field, z.array(field).min(1)])
  .transform((names): string[] => (Array.isArray(names) ? names : [names]));

export const expression = text.transform((sql) => new Expression(sql));

export const query = z.string().transform((sql) => new Expression(sql, "query"));

/** Many steps take the long form, so their JSON Schemas only name it, and the recipe's schema defines it once. */
export const LONG_FORM = "A second collection's long form: file, previous, input, columns, otherColumns.";

const anyMap: z.ZodType<object, object> = z.looseObject({}).describe(LONG_FORM);
const namedLongForm = (anyMap as z.ZodType<z.input<typeof longForm>, z.input<typeof longForm>>).pipe(longForm);

export const fileName = z.string().min(1);

/** For an option to which a map means something else. */
export const shortCollection = z.union([fileName, z.array(anyItem)]).transform((source) => new CollectionRef(source));

export const collection = z
  .union([fileName, z.array(anyItem), namedLongForm])
  .transform((given) =>
    typeof given === "string" || Array.isArray(given) ? new CollectionRef(given) : new CollectionRef(given.file, given),
  );
