// A file's path in a route: the route's own last part, or the query's `path` where API Gateway would cut that.
import * as z from "zod";
import { PATH_IN_QUERY } from "./paths.ts";
import { badRequest } from "./route.ts";

export function pathQuery(path: z.ZodType<string>): z.ZodType<{ path?: string }> {
  const description = `For a path with a question mark. The route then has ${PATH_IN_QUERY} in the path's place.`;
  return z.object({ path: path.optional().describe(description) });
}

/** The query gives only a path that needs it, as a caller's IAM policy may go by the route's path. */
export function filePath(params: { path: string }, query: { path?: string }): string {
  if (query.path === undefined || params.path !== PATH_IN_QUERY) return params.path;
  if (query.path.includes("?")) return query.path;
  throw badRequest("query.path is only for a path with a question mark");
}
