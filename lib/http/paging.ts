// A list comes a page at a time, and each page gives the route of the next.
import * as z from "zod";

const PAGE = { usual: 50, most: 200 };
const LIMIT_ERROR = `must be a whole number from 1 to ${PAGE.most}`;

export const limit = z.coerce
  .number({ error: LIMIT_ERROR })
  .int({ error: LIMIT_ERROR })
  .min(1, { error: LIMIT_ERROR })
  .max(PAGE.most, { error: LIMIT_ERROR })
  .default(PAGE.usual)
  .describe("The most entries on a page.");

export function cursor(pattern: RegExp): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .regex(pattern, 'must come from the "next" of an earlier reply')
    .optional()
    .describe("Where the page starts; see `next`.");
}

export const next = z.string().optional().describe("The route of the next page, if there is one.");

export function nextRoute(path: string, query: object, after: string | undefined): string | undefined {
  if (after === undefined) return undefined;
  const given = Object.entries({ ...query, after }).filter(([, value]) => value !== undefined);
  return `${path}?${new URLSearchParams(given)}`;
}

/** A filter that is left empty, as in `?recipe=&status=`, is no filter. */
export function filter<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return z.preprocess((given) => (given === "" ? undefined : given), schema.optional()).optional();
}
