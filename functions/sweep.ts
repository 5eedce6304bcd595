import { sweep } from "../lib/jobs/sweep.ts";
import { unwatched } from "./perform.ts";

export const work = sweep;

/** SQS: reports the uploads and jobs that ended without a report. */
export const handler = unwatched(work);
