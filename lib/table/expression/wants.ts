// The forms in which an operand may be handed to a function, likeliest first: `upper(zip)` gets a number as written,
// `year(day)` gets text as a date, and `sum(x)` gets the numbers of a column of amounts.
import { elementShape, familyOf, jsonColumn, type JsonColumn } from "../column.ts";
import { jsonField } from "../json/access.ts";
import { asJson } from "../json/encode.ts";
import { orderedValue } from "../order.ts";
import type { RowContext } from "../row-context.ts";
import { refuseCurrencies } from "../types/currencies.ts";
import { dateLiteral, dateView } from "../types/dates.ts";
import { inspectedFormats } from "../types/formats.ts";
import { textView } from "../types/nulls.ts";
import { floatView, numberView } from "../types/numbers.ts";
import { type Need, typedFor, type Typed, typedWithElements } from "../types/typed.ts";
import { booleanView, jsonView, listView, storedView, type View } from "../types/views.ts";
import { identifier, list, Name, NULL_SQL, sql } from "../sql/fragment.ts";
import { letIn } from "../sql/share.ts";
import * as types from "../sql/types.ts";
import type { SqlType, Value } from "../sql/types.ts";
import type { Argument, Candidate } from "./bind.ts";
import type { Operand, Want } from "./scope.ts";

/** Whether a column that is wanted as numbers or as dates is likelier to be dates. */
export function leansToDates(column: Typed): boolean {
  const { dates, numbers } = column.inferred;
  return familyOf(column) === "date" || (dates.count > 0 && dates.count >= numbers.count);
}

/** Records in JSON as DuckDB's own, with the fields that any of them has. */
async function structOf(context: RowContext, column: JsonColumn): Promise<Value> {
  const name = new Name();
  const fields: [string, Value][] = [];
  for (const field of column.shape.fields.keys()) {
    const values = await typedWithElements(context, jsonField(column, field), "nulls");
    fields.push([field, storedView(context, { ...values, sql: jsonField({ ...column, sql: name }, field).sql })]);
  }
  const members = list(fields.map(([field, value]) => sql`${identifier(field)} := ${value}`));
  const struct = letIn(name, column.sql, sql`(case when starts_with(${name}, '{') then struct_pack(${members}) end)`);
  const [described] = await context.db.describe(
    sql`select struct_pack(${list(fields.map(([field, { type }]) => sql`${identifier(field)} := ${types.typed(NULL_SQL, type)}`))})`,
  );
  return { sql: struct, type: described?.type as SqlType };
}

/** Every form of one operand. Each is made only when it is tried, as making it may take a query. */
class Forms {
  readonly #context: RowContext;
  readonly #operand: Operand;

  constructor(context: RowContext, operand: Operand) {
    this.#context = context;
    this.#operand = operand;
  }

  by(view: View, need: Need, type: SqlType): Candidate {
    return { type, make: async () => view(this.#context, await typedFor(this.#context, this.#operand, need)) };
  }

  listBy(view: View, need: Need, type: SqlType): Candidate {
    const make = async (): Promise<Value> => {
      const lists = await typedWithElements(this.#context, asJson(this.#context, this.#operand), need);
      // A function that takes a list of numbers adds or compares them.
      if (need === "values") refuseCurrencies([lists, lists.element ?? lists]);
      return listView(this.#context, lists, view);
    };
    return { type: types.listType(type), make };
  }

  readonly text = this.by(textView, "nulls", types.TEXT);
  readonly number = this.by(numberView, "values", types.DOUBLE);
  readonly float = this.by(floatView, "values", types.DOUBLE);
  readonly date = this.by(dateView, "values", types.DATE);
  readonly truth = this.by(booleanView, "nulls", types.BOOLEAN);
  readonly json = this.by(jsonView, "nulls", types.JSON_TYPE);
  readonly texts = this.listBy(textView, "nulls", types.TEXT);
  readonly numbers = this.listBy(numberView, "values", types.DOUBLE);
  readonly floats = this.listBy(floatView, "values", types.DOUBLE);
  readonly elements = this.listBy(storedView, "nulls", types.TEXT);

  /** DuckDB does not narrow a whole number to the type that a function takes. */
  narrowed(digits: number): Candidate {
    const make = async (): Promise<Value> => {
      const number = await this.number.make();
      return number.type.kind === "integer" ? types.castTo(number, types.exactType(digits)) : number;
    };
    return { type: types.DOUBLE, make };
  }

  readonly counts = [this.narrowed(18), this.narrowed(9)];

  /** Numbers or dates, whichever the column has more of. */
  readonly likelier = this.by(
    (context, column) => (leansToDates(column) ? dateView : numberView)(context, column),
    "values",
    types.DOUBLE,
  );

  readonly stored: Candidate = {
    type: types.DATE,
    make: async () => storedView(this.#context, await typedWithElements(this.#context, this.#operand, "nulls")),
  };

  /** A time with no zone counts as UTC where others in its file have one, though a step has removed those. */
  readonly zoned: Candidate = {
    type: types.DATE,
    make: async () => {
      const dates = await this.date.make();
      const { name, formats } = this.#operand;
      const zones =
        formats && dates.type.name !== types.DATE.name ? (await inspectedFormats(formats)).zones : undefined;
      if (zones === "some") {
        const what = `in ${JSON.stringify(name)}, only some times name their zone, so the others were taken to be in UTC`;
        this.#context.db.warn("guessed-format", `${what}. Add the zone to those, or cast them to timestamp.`, {
          field: name,
        });
      }
      const isInstant = dates.type.isInstant || zones === "some";
      return isInstant ? types.typed(types.castTo(dates, types.TIMESTAMP), types.TIMESTAMP_TZ) : dates;
    },
  };

  readonly ordered: Candidate = { type: types.DATE, make: () => orderedValue(this.#context, this.#operand) };

  readonly measure: Candidate = {
    type: types.DATE,
    make: async () => {
      const column = await typedFor(this.#context, this.#operand, "values");
      if (familyOf(column) === "other") return storedView(this.#context, column);
      return (leansToDates(column) ? dateView : floatView)(this.#context, column);
    },
  };

  readonly struct: Candidate = {
    type: types.JSON_TYPE,
    make: () => structOf(this.#context, this.#operand as JsonColumn),
  };
}

function literalCandidates({ db }: RowContext, operand: Operand & Value, forms: Forms): Candidate[] {
  const itself: Candidate = { type: operand.type, make: async (): Promise<Argument> => operand };
  if (operand.text === undefined) return familyOf(operand) === "number" ? [itself, forms.text] : [itself];
  const date = dateLiteral(operand.text, [db.valueOptions.dateFormat]);
  if (date === undefined) return [itself];
  const asDate: Candidate = { type: date.type, make: async () => ({ ...date, isConstant: true }) };
  // Left to itself, DuckDB would drop the zone, or read another format wrongly. Text is tried first all the same.
  const asText: Candidate = { type: types.TEXT, make: async () => ({ sql: operand.sql, type: types.TEXT }) };
  return [asText, asDate, itself];
}

function anyCandidates(operand: Operand, forms: Forms): Candidate[] {
  const { text, number, counts, date, truth, likelier, stored, texts, numbers, elements } = forms;
  switch (familyOf(operand)) {
    case "number":
      return [number, ...counts, text];
    case "date":
      return [date, text];
    case "text":
      return [text, likelier, number, date, ...counts, truth];
    case "mixed":
      return [text, likelier, number, date, ...counts, truth, elements, texts, numbers];
    case "list": {
      if (operand.storage !== "json") return [stored, numbers];
      const isMixed = familyOf(jsonColumn("", NULL_SQL, elementShape(operand.shape))) === "mixed";
      return isMixed ? [texts, numbers, stored] : [stored, texts, numbers];
    }
    case "record":
      return operand.storage === "json" && operand.shape.fields.size > 0 ? [text, forms.struct] : [stored];
    case "empty":
      return [stored, text, number, date];
    default:
      return [stored, text];
  }
}

export function candidatesFor(context: RowContext, operand: Operand, want: Want): Candidate[] {
  const forms = new Forms(context, operand);
  if (operand.isConstant && operand.storage === "native") {
    const zoned = want === "zoned" && operand.text !== undefined ? dateLiteral(operand.text, []) : undefined;
    if (zoned) return candidatesFor(context, { ...operand, ...zoned, text: undefined }, want);
    const isAsItIs = want === "any" || want === "json" || want === "stored" || operand.text !== undefined;
    if (isAsItIs) return literalCandidates(context, operand, forms);
  }
  const isNative = operand.storage === "native";
  switch (want) {
    case "any":
      return anyCandidates(operand, forms);
    case "json":
      return operand.storage === "json" && familyOf(operand) !== "text" ? [forms.json] : anyCandidates(operand, forms);
    case "number":
    case "zoned":
      return familyOf(operand) === "other" ? [forms.stored] : [forms[want]];
    case "numbers":
      return isNative && operand.type.element?.kind !== "text" && !operand.currencies?.length
        ? [forms.stored]
        : [forms.numbers];
    default:
      return [forms[want]];
  }
}
