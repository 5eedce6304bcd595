import { watched } from "./watched.ts";

/** S3 → SQS: runs a recipe over each file that lands in its inbox. */
export const handler = await watched("upload");
