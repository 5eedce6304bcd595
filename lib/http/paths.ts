// The routes that hold a file's path, for the server and its clients alike.

const encoded = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

export const outboxRoute = (recipe: string, path: string): string => `/outbox/${encoded(recipe)}/${encoded(path)}`;
export const dataRoute = (path: string): string => `/data/${encoded(path)}`;

/** What `POST /reruns` needs, from a run's `source`. Undefined for a file that was put in the inbox itself. */
export function uploadAt(source = ""): { recipe: string; path: string } | undefined {
  const [, recipe, path] = /^inbox\/([^/]+)\/(.+)$/s.exec(source) ?? [];
  return recipe && path ? { recipe, path } : undefined;
}
