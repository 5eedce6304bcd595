import { describeApi } from "../openapi.ts";
import { json } from "../reply.ts";
import { type Route, route } from "../route.ts";
import { getRecipeSchema, getSteps } from "./catalogue.ts";
import { getData, getDataLike, postData } from "./data.ts";
import { postInfer } from "./infer.ts";
import { deleteJob, getJobs } from "./job-control.ts";
import { getJob, postJob } from "./jobs.ts";
import { deleteRecipe, getRecipe, getRecipes, postCheck, putRecipe } from "./recipes.ts";
import { postRun } from "./run.ts";
import { getRun, getRuns } from "./runs.ts";
import { deleteSmoke } from "./smoke.ts";
import { postTransform } from "./transform.ts";
import { getOutbox, postRerun, postUpload } from "./uploads.ts";

const getOpenApi = route(
  {
    key: "GET /openapi.json",
    operation: "getOpenApi",
    summary: "This description.",
    answers: { 200: { description: "OpenAPI 3.1.", type: "application/json" } },
  },
  () => json(200, describeApi(routes)),
);

/** serverless.yml lists the same routes for API Gateway; a test holds the two together. */
export const routes: readonly Route[] = [
  postTransform,
  postRun,
  getRecipes,
  getRecipe,
  putRecipe,
  deleteRecipe,
  postCheck,
  postInfer,
  postUpload,
  getOutbox,
  postRerun,
  getDataLike,
  getData,
  postData,
  postJob,
  getJobs,
  getJob,
  deleteJob,
  getRuns,
  getRun,
  deleteSmoke,
  getSteps,
  getRecipeSchema,
  getOpenApi,
];
