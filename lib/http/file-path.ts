// A file's path in a route: the route's own last part, or the query's `path` where API Gateway would cut that.
import * as z from "zod";
import { PATH_IN_QUERY } from "./paths.ts";
import { badRequest } from "./route.ts";

export function pathQuery(path: z.ZodType<string>): z.ZodType<{ path?: string }> {
  const description = `For a path with a question mark. The route then has ${PATH_IN_QUERY} in the path's place.`;
  return z.object({ path: path.optional().describe(description) });
}

/** The query may not replace a real path, as a caller's IAM policy may allow only some. */
export function filePath(params: { path: string }, query: { path?: string }): string {
  if (query.path === undefined) return params.path;
  if (params.path === PATH_IN_QUERY) return query.path;
  throw badRequest(`with query.path, the route must have ${PATH_IN_QUERY} in the path's place`);
}
