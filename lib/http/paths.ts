// The routes that hold a file's path, for the server and its clients alike.

const encoded = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

/** Stands in a route for a path that the query gives. */
export const PATH_IN_QUERY = "-";

/** API Gateway decodes a route, and cuts it at a question mark. It leaves the query whole. */
const lastPart = (path: string): string =>
  path.includes("?") ? `${PATH_IN_QUERY}?path=${encodeURIComponent(path)}` : encoded(path);

export const outboxRoute = (recipe: string, path: string): string => `/outbox/${encoded(recipe)}/${lastPart(path)}`;
export const dataRoute = (path: string): string => `/data/${lastPart(path)}`;

/** What `POST /reruns` needs, from a run's `source`. Undefined for a file that was put in the inbox itself. */
export function uploadAt(source = ""): { recipe: string; path: string } | undefined {
  const [, recipe, path] = /^inbox\/([^/]+)\/(.+)$/s.exec(source) ?? [];
  return recipe && path ? { recipe, path } : undefined;
}
