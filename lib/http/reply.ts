import { STATUS_CODES } from "node:http";
import { RecipeError } from "../values/errors.ts";
import { type Problem, toProblem } from "../values/problems/problem.ts";

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
}

export const PROBLEM_TYPE = "application/problem+json";

/** Any other code is about the request's data, and gets 422. */
const STATUS_OF_CODE = new Map([
  ["bad-request", 400],
  ["bad-recipe", 400],
  ["forbidden", 403],
  ["not-found", 404],
  ["missing-recipe", 404],
  ["method-not-allowed", 405],
  ["job-ended", 409],
  ["too-large", 413],
  ["internal", 500],
  ["unreachable", 502],
  ["not-ready", 503],
]);

/** For Sluice's own values. A user's items are spliced in as the text that a run wrote. */
export function json(status: number, value: unknown, headers: Reply["headers"] = {}): Reply {
  return { status, headers: { "content-type": "application/json", ...headers }, body: JSON.stringify(value) };
}

/** The members of an RFC 9457 problem document. */
export function problemOf(error: Problem): { status: number } & Record<string, unknown> {
  const status = STATUS_OF_CODE.get(error.code) ?? 422;
  const problems = error instanceof RecipeError ? error.problems : undefined;
  const { message, ...members } = toProblem(error);
  return { type: "about:blank", title: STATUS_CODES[status], status, detail: message, ...members, problems };
}

export function problem(error: Problem, more: object = {}, headers = {}): Reply {
  const members = problemOf(error);
  return json(members.status, { ...members, ...more }, { ...headers, "content-type": PROBLEM_TYPE });
}
