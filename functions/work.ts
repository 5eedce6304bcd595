import type { Work } from "./perform.ts";

/** What each function that runs recipes does. A worker loads only its own. */
export const RECIPE_WORK = {
  upload: async (): Promise<Work> => (await import("../lib/jobs/upload/queue.ts")).consumeUploads,
  http: async (): Promise<Work> => (await import("../lib/http/respond.ts")).respond,
  batch: async (): Promise<Work> => (await import("../lib/jobs/batch/tasks.ts")).runTask,
};

export type RecipeFunction = keyof typeof RECIPE_WORK;
