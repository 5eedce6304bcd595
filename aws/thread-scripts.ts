/** The modules that start a thread on their own `import.meta.url`, by that thread's name. A bundle needs a file for each. */
export const THREAD_SCRIPTS = {
  "helper-thread": "lib/formats/threads/worker.ts",
  "workbook-thread": "lib/formats/workbook/binary/open.ts",
};
