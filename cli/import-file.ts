/** A script that runs from the code cache cannot use `import()`, so the bundle keeps this in a file apart. */
export function importFile(url: URL): Promise<unknown> {
  return import(url.href);
}
