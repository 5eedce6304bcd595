// A route is one descriptor. Its schemas check requests and also make the OpenAPI description.
import type * as z from "zod";
import type { Invocation } from "../jobs/services.ts";
import { EXPLAINED, problemsOf, sentenceOf } from "../steps/option-errors.ts";
import { messageOf, SluiceError } from "../values/errors.ts";
import { parseJson } from "../values/json-parse.ts";
import type { Reply } from "./reply.ts";

export interface RawRequest {
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly query: Readonly<Record<string, string>>;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly bytes: Buffer;
  /** Whether the body came through the gateway as text, and so has been read as UTF-8. */
  readonly isText: boolean;
}

/** A possible reply: JSON with a schema, another media type, or no body. */
export interface Answer {
  readonly description: string;
  readonly schema?: z.ZodType;
  readonly type?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

interface Description<Params, Query, Body> {
  /** As API Gateway's route key: `GET /outbox/{name}/{path+}`. */
  readonly key: string;
  readonly operation: string;
  readonly summary: string;
  readonly params?: z.ZodType<Params>;
  readonly query?: z.ZodType<Query>;
  /** The schema of a JSON body, or the media type of a body that is taken as it is. */
  readonly body?: z.ZodType<Body> | string;
  readonly answers: Readonly<Record<number, Answer>>;
}

export interface Route extends Description<unknown, unknown, unknown> {
  serve(invocation: Invocation, request: RawRequest): Promise<Reply>;
}

type Request<Params, Query, Body> = Omit<RawRequest, "params" | "query"> & { params: Params; query: Query; body: Body };

export function badRequest(message: string): SluiceError {
  return new SluiceError("bad-request", message);
}

function checked<Value>(where: string, schema: z.ZodType<Value> | undefined, given: unknown): Value {
  if (schema === undefined) return undefined as Value;
  const parsed = schema.safeParse(given, EXPLAINED);
  if (parsed.success) return parsed.data;
  const problems = problemsOf(parsed.error.issues).map((problem) =>
    sentenceOf(problem, (path) => [where, ...path].join(".")),
  );
  throw badRequest(problems.join("\n"));
}

function jsonOf(bytes: Buffer): unknown {
  try {
    return parseJson(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (error) {
    throw badRequest(`the body must be JSON in UTF-8: ${messageOf(error)}`);
  }
}

export function route<Params = undefined, Query = undefined, Body = undefined>(
  description: Description<Params, Query, Body>,
  handle: (invocation: Invocation, request: Request<Params, Query, Body>) => Reply | Promise<Reply>,
): Route {
  const { params, query, body } = description;
  return {
    ...description,
    serve: async (invocation, raw) =>
      handle(invocation, {
        ...raw,
        params: checked("path", params, raw.params),
        query: checked("query", query, raw.query),
        body: typeof body === "object" ? checked("body", body, jsonOf(raw.bytes)) : (undefined as Body),
      }),
  };
}
