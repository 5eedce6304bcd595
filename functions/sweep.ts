import { sweep } from "../lib/jobs/sweep.ts";
import { lambda } from "./lambda.ts";

/** SQS: reports the uploads and jobs that ended without a report. */
export const handler = lambda([], sweep);
