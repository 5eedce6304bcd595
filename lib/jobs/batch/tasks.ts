// The tasks that aws/batch.asl.yml gives the batch function.
import type { Invocation } from "../services.ts";
import { combine } from "./combine.ts";
import { abandon } from "./conclude.ts";
import { runFile, summarize } from "./each.ts";
import { type FileTask, runGroup } from "./groups.ts";
import type { Job, JobFile } from "./job.ts";
import { loadFixed } from "./load.ts";
import { agreeTypes, makePart, surveyFile } from "./parts.ts";
import { plan } from "./plan.ts";
import { type Carried, nextRound, type PartitionTask, runPart } from "./passes/passes.ts";

const JOB_TASKS = { plan, summarize, agreeTypes, combine, abandon };

const FILE_TASKS = {
  runFile: { run: runFile, leaves: "notes" },
  surveyFile: { run: surveyFile, leaves: "surveys" },
  makePart: { run: makePart, leaves: "notes" },
} satisfies Record<string, FileTask>;

export type Task =
  | { readonly task: "nextRound"; readonly id: string; readonly plan: Carried }
  | { readonly task: "runPart"; readonly id: string; readonly part: PartitionTask }
  | { readonly task: keyof typeof JOB_TASKS; readonly id: string }
  | { readonly task: keyof typeof FILE_TASKS; readonly id: string; readonly file: JobFile }
  | { readonly task: keyof typeof FILE_TASKS; readonly id: string; readonly files: readonly JobFile[] };

export async function runTask(invocation: Invocation, task: Task): Promise<object> {
  const job = await loadFixed<Job>(invocation.bucket, task.id, "job.json");
  if (task.task === "nextRound") return nextRound(invocation, job, task.plan);
  if (task.task === "runPart") return runPart(invocation, job, task.part).then(() => ({}));
  if ("files" in task) return runGroup(invocation, job, FILE_TASKS[task.task], task.files);
  const done =
    "file" in task ? FILE_TASKS[task.task].run(invocation, job, task.file) : JOB_TASKS[task.task](invocation, job);
  return (await done) ?? {};
}
