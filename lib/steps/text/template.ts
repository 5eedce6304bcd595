import * as z from "zod";
import { type FieldPath, pathOfName } from "../../algorithms/field-path.ts";
import { fillTemplate, parseTemplate } from "../../algorithms/template.ts";
import { messageOf } from "../../values/errors.ts";
import { isList, isNull, isRecord, type Item, textOf } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import { fieldOf, matchName } from "../../values/record.ts";
import { headerWithAnswer } from "../headers.ts";
import { field, text } from "../options.ts";
import { answered } from "../shape/change-items.ts";
import { readEach, requiring } from "../shape/read-items.ts";
import { itemStep } from "../step.ts";

function valueAt(item: Item, path: FieldPath): Item | undefined {
  let value: Item | undefined = isRecord(item) || path[0] !== "value" ? item : { value: item };
  for (const part of path) {
    if (isList(value)) value = /^\d+$/.test(String(part)) ? value[Number(part)] : undefined;
    else value = isRecord(value) && typeof part === "string" ? fieldOf(value, part) : undefined;
  }
  return value;
}

function printed(value: Item | undefined): string {
  return isNull(value) ? "" : (textOf(value) ?? toJson(value as Item));
}

export const template = itemStep({
  name: "template",
  summary: "Fill the `{field}` placeholders of a text from each item.",
  details:
    "A placeholder is a field, a path such as `{home.town}` or `{tags[0]}`, a position such as `{0}` when the item " +
    "is a list, or `{value}` when it is a scalar. Values keep their spelling; null is empty, and lists and records " +
    "are JSON. What is filled in is never read for placeholders. A placeholder that no item has is an error. Write " +
    "`{{` and `}}` for plain braces, and quote a text that starts with a brace in YAML.",
  options: z
    .strictObject({
      text: text.describe("The text, with placeholders."),
      as: field.optional().describe("The field for the filled text. Default: it replaces the item."),
      open: z.string().min(1).default("{").describe("What starts a placeholder."),
      close: z.string().min(1).default("}").describe("What ends one."),
    })
    .superRefine(({ text, open, close }, context) => {
      try {
        if (open !== "" && close !== "") parseTemplate(text, open, close);
      } catch (error) {
        context.addIssue({ code: "custom", message: messageOf(error), path: ["text"] });
      }
    }),
  examples: [
    {
      options: "Dear {name} of {home.town},",
      input: [{ name: "Ada", home: { town: "Leeds" } }],
      output: ["Dear Ada of Leeds,"],
    },
    {
      options: { text: "/users/<id>", open: "<", close: ">", as: "url" },
      input: [{ id: 7 }],
      output: [{ id: 7, url: "/users/7" }],
    },
  ],
  rowByRow: () => true,
  header: headerWithAnswer,
  writesText: (name, { as = name }) => matchName(as, [name]) !== undefined,
  run(items, { text, as, open, close }, context) {
    const parsed = parseTemplate(text, open, close);
    const paths = new Map(parsed.names.map((name) => [name, pathOfName(name.trim())]));
    const lookUp = (item: Item, name: string): Item | undefined => {
      const own = fieldOf(item, name);
      return own === undefined ? valueAt(item, paths.get(name) as FieldPath) : own;
    };
    return readEach(requiring(items, parsed.names, lookUp), context, (item) => {
      const filled = fillTemplate(parsed, (name) => printed(lookUp(item, name)));
      return answered(item, as, filled);
    });
  },
});
