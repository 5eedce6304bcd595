// One invocation, in a form that can be sent to another process.
import type { Context } from "aws-lambda";

/** Of the function's time, this much is kept for storing the result or a `failed` report. */
const RESERVE = { share: 0.15, mostMs: 120_000 };

export type Handler<Event = unknown, Reply = unknown> = (event: Event, context: Context) => Promise<Reply>;

export interface Call {
  readonly event: unknown;
  /** For the log. */
  readonly context: Context;
  readonly deadline: number;
  /** The SDK passes this on, and AWS finds loops by it. */
  readonly traceId?: string;
}

export function callOf(event: unknown, context: Context): Call {
  const left = context.getRemainingTimeInMillis();
  const deadline = Date.now() + left - Math.min(left * RESERVE.share, RESERVE.mostMs);
  return { event, context, deadline, traceId: process.env._X_AMZN_TRACE_ID };
}
