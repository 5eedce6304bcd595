// A Frictionless Table Schema as declared columns. What it asks for and Sluice cannot check is reported.
import * as z from "zod";
import { EXPLAINED, problemsOf } from "../steps/option-errors.ts";
import { anyItem, text } from "../steps/option-types.ts";
import { SluiceError } from "../values/errors.ts";
import { isRecord, type Item } from "../values/item.ts";
import type { Warn } from "../values/problems/problem.ts";
import { clashAmong, columnOptions, type ColumnType, type Declaration, type DeclaredColumn } from "./declaration.ts";

const TYPES = {
  string: "text",
  integer: "integer",
  year: "integer",
  number: "number",
  boolean: "boolean",
  date: "date",
  datetime: "date",
  any: "any",
} as const satisfies Record<string, ColumnType>;

/** Fields of these types are passed through unchecked. */
const UNCHECKED_TYPES = ["time", "yearmonth", "duration", "object", "array", "list", "geopoint", "geojson"] as const;

const OPTION_OF_CONSTRAINT: Readonly<Record<string, string>> = {
  required: "required",
  unique: "unique",
  minimum: "min",
  maximum: "max",
  minLength: "minLength",
  maxLength: "maxLength",
  pattern: "pattern",
  enum: "oneOf",
};

/** Each may be given alone, or with a label. */
const values = z.array(z.union([text, z.looseObject({ value: text }).transform(({ value }) => value)]));
const key = z.union([z.string(), z.array(z.string()).min(1)]).transform((names) => [names].flat());

const schemaField = z.looseObject({
  name: text,
  type: z.enum([...(Object.keys(TYPES) as (keyof typeof TYPES)[]), ...UNCHECKED_TYPES]).default("string"),
  format: z.string().default("default"),
  constraints: z.record(z.string(), anyItem).default({}),
  missingValues: values.optional(),
  categories: values.optional(),
  decimalChar: z.enum([".", ","]).optional(),
  groupChar: z.string().optional(),
  trueValues: anyItem.optional(),
  falseValues: anyItem.optional(),
  aliases: anyItem.optional(),
  mayBeAbsent: anyItem.optional(),
});

const tableSchema = z.looseObject({
  fields: z.array(schemaField),
  missingValues: values.default([]),
  primaryKey: key.optional(),
  uniqueKeys: z.array(key).default([]),
  foreignKeys: z.array(anyItem).default([]),
});

type Field = z.output<typeof schemaField>;

function parsed<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
  where: string,
  field?: string,
): z.output<Schema> {
  const result = schema.safeParse(given, EXPLAINED);
  if (result.success) return result.data;
  const problems = problemsOf(result.error.issues).slice(0, 5);
  const said = problems.map(({ path, message }) => [path.join("."), message].filter(Boolean).join(": "));
  throw new SluiceError("bad-schema", `${where}: ${said.join("; ")}`, { field });
}

/** The options of one column. `unchecked` is told of what is left out. */
function optionsOf(given: Field, missingValues: readonly string[], unchecked: (what: string) => void): object {
  const type: ColumnType = (TYPES as Record<string, ColumnType>)[given.type] ?? "any";
  const options: Record<string, unknown> = { type };
  if (!(given.type in TYPES)) unchecked(`the type ${given.type}`);
  const format = given.format.replace(/^fmt:/, "");
  const hasFormat = format !== "default" && format !== "any";
  // ISO 8601 is always taken, with its zone.
  const isIso = /^%Y-%m-%d[T ]%H:%M:%S(\.%f)?%z$/.test(format);
  if (hasFormat && type !== "date") unchecked(`the format ${format}`);
  else if (hasFormat && !isIso) options.format = format;
  if (type === "number" || type === "integer")
    options.decimal = given.decimalChar ?? (given.groupChar === "." ? "," : ".");
  const missing = (given.missingValues ?? missingValues).filter((marker) => marker !== "");
  if (missing.length > 0 && type === "any") unchecked("missingValues");
  else if (missing.length > 0) options.missing = missing;
  // It asks for `95%` to be 95, where Sluice reads 0.95.
  if (given.bareNumber === false) unchecked("bareNumber");
  if (given.categories) options.oneOf = given.categories;
  for (const name of ["trueValues", "falseValues", "aliases", "mayBeAbsent"] as const) {
    if (given[name] !== undefined) options[name] = given[name];
  }
  for (const [name, value] of Object.entries(given.constraints)) {
    const option = Object.hasOwn(OPTION_OF_CONSTRAINT, name) ? OPTION_OF_CONSTRAINT[name] : undefined;
    const isTyped = type !== "any" && type !== "boolean";
    const isChecked = option !== undefined && (isTyped || option === "required" || option === "unique");
    if (isChecked) options[option] = value;
    else unchecked(`the constraint ${name}`);
  }
  return options;
}

/** `name` is the file's. A data resource that holds a schema will do too. */
export function readTableSchema(document: Item, name: string, warn: Warn): Omit<Declaration, "others"> {
  const own = isRecord(document) && isRecord(document.schema) ? document.schema : document;
  const schema = parsed(tableSchema, own, name);
  const { primaryKey = [], uniqueKeys, foreignKeys } = schema;
  const unchecked = foreignKeys.length > 0 ? ["foreignKeys"] : [];
  const columns = schema.fields.map((given): DeclaredColumn => {
    const shown = JSON.stringify(given.name);
    const options = optionsOf(given, schema.missingValues, (what) => unchecked.push(`${what} of ${shown}`));
    const column = {
      ...parsed(columnOptions, options, `${name}: the field ${shown}`, given.name),
      name: given.name,
      isFromSchemaFile: true,
    };
    return primaryKey.includes(given.name) ? { ...column, required: true } : column;
  });
  const keys = [primaryKey, ...uniqueKeys].filter((names) => names.length > 0);
  const unknownName = keys.flat().find((each) => !columns.some((column) => column.name === each));
  const fault =
    unknownName === undefined ? clashAmong(columns) : `a key has ${JSON.stringify(unknownName)}, which is no field`;
  if (fault) throw new SluiceError("bad-schema", `${name}: ${fault}`, { field: unknownName });
  if (unchecked.length > 0) warn("schema-unchecked", `${name} asks for what is not checked: ${unchecked.join(", ")}`);
  return { columns, keys };
}
