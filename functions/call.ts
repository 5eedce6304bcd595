// One invocation, in a form that can be sent to another process.
import type { Context } from "aws-lambda";

/** Of the function's time, this much is kept for storing the result, or for a new worker to store a `failed` report. */
const RESERVE = { share: 0.15, leastMs: 2000, mostMs: 120_000 };

export type Handler<Event = unknown, Reply = unknown> = (event: Event, context: Context) => Promise<Reply>;

export interface Call {
  readonly event: unknown;
  /** For the log. */
  readonly context: Context;
  readonly deadline: number;
  /** The SDK passes this on, and AWS finds loops by it. */
  readonly traceId?: string;
}

/** What a run gets of the time that its function has left. */
export function msForRun(leftMs: number): number {
  const wanted = Math.min(Math.max(leftMs * RESERVE.share, RESERVE.leastMs), RESERVE.mostMs);
  return leftMs - Math.min(wanted, leftMs / 3);
}

export function callOf(event: unknown, context: Context): Call {
  const deadline = Date.now() + msForRun(context.getRemainingTimeInMillis());
  return { event, context, deadline, traceId: process.env._X_AMZN_TRACE_ID };
}
