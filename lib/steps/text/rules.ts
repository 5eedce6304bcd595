// The rules of the classify step.
import * as z from "zod";
import { type Item, textOf } from "../../values/item.ts";
import { fieldOf } from "../../values/record.ts";
import { anyItem, CollectionRef, expression, fileName, text } from "../options.ts";
import { readEach } from "../shape/read-items.ts";
import type { StepContext } from "../step.ts";
import { wrongEntry } from "./phrases.ts";
import { predicate } from "../option-errors.ts";

const phrase = text.refine((phrase) => phrase !== "", predicate("must not be empty"));

const rule = z
  .strictObject({
    contains: z
      .union([phrase, z.array(phrase).min(1)])
      .transform((phrases) => [phrases].flat())
      .optional()
      .describe("A text to look for, or a list of which any will do."),
    where: expression.optional().describe("A condition on the row."),
    label: anyItem.describe("The answer when the rule matches."),
  })
  .refine((rule) => (rule.contains === undefined) !== (rule.where === undefined), "needs either contains or where");

export type Rule = z.output<typeof rule>;

export const rules = z.union([z.array(rule), fileName.transform((name) => new CollectionRef(name))]);

/** A file's rules are data, so they hold no SQL. */
export function rulesIn(collection: CollectionRef, context: StepContext): Rule[] {
  const ruleOf = (item: Item, position: number): Rule => {
    const given = fieldOf(item, "contains");
    const label = fieldOf(item, "label");
    const contains = [given].flat().map((phrase) => textOf(phrase) ?? "");
    if (label !== undefined && !contains.includes("")) return { contains, label };
    throw wrongEntry("rules", item, position, 'a record with text in "contains", and a "label"');
  };
  return Array.from(readEach(context.items(collection), context, ruleOf));
}
