import { watched } from "./watched.ts";

/** Step Functions: one stage of a job, or one file of it. */
export const handler = await watched("batch");
