// Reading back what earlier stages of a job stored.
import { parseRecipe } from "../../recipe/parse.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { type Bucket, NotYetVisible } from "../../storage/bucket.ts";
import { type Document, requireDocument } from "../../storage/documents.ts";
import { workKey } from "../../storage/keys.ts";
import type { Services } from "../services.ts";
import type { Job, JobFile } from "./job.ts";

const lastRead = new WeakMap<Bucket, { id: string; documents: Map<string, Document> }>();

/** These documents never change, and a warm function sees many files of one job, so it keeps the last job's. */
export async function loadFixed<Value extends Document>(
  bucket: Bucket,
  id: string,
  name: "job.json" | "plan.json" | "types.json",
): Promise<Value> {
  let kept = lastRead.get(bucket);
  if (kept?.id !== id) lastRead.set(bucket, (kept = { id, documents: new Map() }));
  if (!kept.documents.has(name)) kept.documents.set(name, await requireDocument(bucket, workKey(id, name)));
  return kept.documents.get(name) as Value;
}

export function recipeOf({ steps }: Services, job: Job): Recipe {
  return parseRecipe(Buffer.from(job.recipe, "base64"), { steps });
}

/** A bare array, which a Distributed Map can read. */
export async function loadList<Each>(bucket: Bucket, key: string): Promise<Each[]> {
  const found = await bucket.read(key);
  if (found === undefined) throw new NotYetVisible(key);
  return JSON.parse(found.content.toString()) as Each[];
}

export const loadFiles = (bucket: Bucket, id: string): Promise<JobFile[]> =>
  loadList(bucket, workKey(id, "files.json"));
