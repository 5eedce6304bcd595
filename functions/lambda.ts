// What every handler shares.
import type { Context } from "aws-lambda";
import { createServices } from "../lib/jobs/clients/connect.ts";
import type { Invocation, Services } from "../lib/jobs/services.ts";
import { faultOf } from "../lib/jobs/telemetry.ts";
import { UNGUARDED } from "../lib/watch/guard.ts";

/** Of the function's time, this much is kept for storing the result or a `failed` report. */
const RESERVE = { share: 0.15, mostMs: 120_000 };

export type Handler<Event, Reply> = (event: Event, context: Context) => Promise<Reply>;

export interface Lambda<Event, Reply> extends Handler<Event, Reply> {
  /** The same handler on other services than the environment's, for the local stack. */
  using(services: Services): Handler<Event, Reply>;
}

export function lambda<Event, Reply>(
  steps: Services["steps"],
  work: (invocation: Invocation, event: Event) => Promise<Reply>,
): Lambda<Event, Reply> {
  const using = (services: Services): Handler<Event, Reply> => {
    return async (event, context) => {
      services.telemetry.begin(context);
      const left = context.getRemainingTimeInMillis();
      const deadline = Date.now() + left - Math.min(left * RESERVE.share, RESERVE.mostMs);
      return work({ ...services, deadline, guard: UNGUARDED }, event).catch((error: unknown) => {
        services.telemetry.fault("the invocation failed", error);
        // Lambda logs whatever is thrown, cause and all, and a message may quote a cell.
        const { name } = faultOf(error);
        throw Object.assign(new Error(`${name}; see the log of request ${context.awsRequestId}`), { name });
      });
    };
  };
  let deployed: Handler<Event, Reply> | undefined;
  const handler: Handler<Event, Reply> = async (event, context) =>
    (deployed ??= using(createServices(process.env, steps)))(event, context);
  return Object.assign(handler, { using });
}
