import { consumeUploads } from "../lib/jobs/upload/queue.ts";
import { steps } from "../sluice.config.ts";
import { lambda } from "./lambda.ts";

/** S3 → SQS: runs a recipe over each file that lands in its inbox. */
export const handler = lambda(steps, consumeUploads);
