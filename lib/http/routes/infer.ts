import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { inferColumns } from "../../engine/infer/infer.ts";
import { inputOptions } from "../../formats/options.ts";
import { attempt } from "../../jobs/run/attempt.ts";
import { inScratch } from "../../jobs/run/scratch.ts";
import { json, problem, type Reply } from "../reply.ts";
import { route } from "../route.ts";
import { base64, report } from "../schemas.ts";

const body = z.strictObject({
  files: z
    .array(z.strictObject({ name: z.string(), base64 }))
    .min(1)
    .describe("Sample files, in any format."),
  input: inputOptions.default({}).describe("How to read them, as in a recipe."),
});

const answer = z.object({
  recipe: z.string().describe("A whole recipe, in YAML."),
  columns: z.string().describe("Its `columns` key alone."),
  report,
});

export const postInfer = route(
  {
    key: "POST /infer",
    operation: "infer",
    summary: "Get a recipe whose columns some sample files pass.",
    body,
    answers: { 200: { description: "The recipe, with a comment wherever a choice was made.", schema: answer } },
  },
  (invocation, { body: { files, input: options } }) =>
    inScratch(invocation, async (folder): Promise<Reply> => {
      const input = files.map(({ name }, index) => ({ name, path: join(folder, `given-${index}`) }));
      input.forEach(({ path }, index) => writeFileSync(path, files[index]?.base64 ?? "", "base64"));
      const request = { folder, input, deadline: invocation.deadline };
      const { recipe, columns, report } = await attempt(invocation, "infer", () =>
        inferColumns({ input: options }, request),
      );
      return report.error ? problem(report.error, { report }) : json(200, { recipe, columns, report });
    }),
);
