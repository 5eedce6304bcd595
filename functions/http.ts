import { watched } from "./watched.ts";

/** API Gateway: every route. */
export const handler = await watched("http");
