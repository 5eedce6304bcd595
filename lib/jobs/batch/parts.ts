// `mode: combined`, before the last stage: survey each file, agree on the types, and make a part of each file.
import { mergeSurveys, runPart, type Survey, surveyInput } from "../../engine/batch/parts.ts";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import type { ObjectVersion } from "../../storage/bucket.ts";
import { type Document, documentIfAny, writeDocument } from "../../storage/documents.ts";
import { pieceKey, type PieceKind, PIECES_A_FOLDER, workKey } from "../../storage/keys.ts";
import { type ObjectRef, upload } from "../../storage/transfer.ts";
import { attempt } from "../run/attempt.ts";
import { requestFor } from "../run/inputs.ts";
import { mapParallel } from "../parallel.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import { type Job, type JobFile, type Note, objectOf } from "./job.ts";
import { loadFiles, loadFixed, recipeOf } from "./load.ts";
import { CRASHED } from "./tally.ts";

interface Surveyed extends Note {
  /** Both absent for a bad file. The part is made from the very version that was surveyed. */
  readonly survey?: Survey;
  readonly source?: ObjectVersion;
}

/** How the making of one file's part went. */
export interface PartNote extends Note {
  /** Whether its rejects were also kept as rows to mend. */
  readonly hasMendRows?: boolean;
  readonly marks?: Survey["marks"];
}

export interface Types extends Document {
  /** Absent when no file could be read. */
  readonly agreed?: Survey;
  /** Every column is declared, so no file was surveyed. */
  readonly isDeclared?: boolean;
}

async function readSurvey({ bucket }: Invocation, job: Job, { index }: JobFile): Promise<Surveyed> {
  const found = await documentIfAny<Surveyed>(bucket, pieceKey(job.id, "surveys", index));
  return found ?? { version: 1, report: CRASHED };
}

export function surveyFile(invocation: Invocation, job: Job, file: JobFile): Promise<void> {
  return inScratch(invocation, async (folder) => {
    const { report, survey, source } = await attempt(invocation, file.key, async () => {
      const request = await requestFor(invocation, objectOf(job, file), folder);
      return { ...(await surveyInput(recipeOf(invocation, job), request)), source: request.source };
    });
    const key = pieceKey(job.id, "surveys", file.index);
    await writeDocument<Surveyed>(invocation.bucket, key, { version: 1, report, survey, source });
  });
}

export async function agreeTypes(invocation: Invocation, job: Job): Promise<void> {
  const files = await loadFiles(invocation.bucket, job.id);
  let agreed: Survey | undefined;
  // A slice at a time, as the surveys of many wide files would not fit in memory together.
  for (let start = 0; start < files.length; start += PIECES_A_FOLDER) {
    const slice = files.slice(start, start + PIECES_A_FOLDER);
    for (const { survey } of await mapParallel(slice, (file) => readSurvey(invocation, job, file))) {
      if (survey) agreed = agreed ? mergeSurveys(agreed, survey) : survey;
    }
  }
  await writeDocument<Types>(invocation.bucket, workKey(job.id, "types.json"), { version: 1, agreed });
}

/** Spliced in as text, so that the rejected items are not parsed and changed. */
export function withFileKey(rejectsPath: string, key: string): string {
  const path = `${rejectsPath}.keyed`;
  const head = `{"file":${JSON.stringify(key)},`;
  writeText(path, (writer) => {
    for (const line of readLines(rejectsPath)) writer.write(`${head}${line.slice(1)}\n`);
  });
  return path;
}

async function storePart(
  invocation: Invocation,
  job: Job,
  file: JobFile,
  source: ObjectRef,
  agreed: Survey | undefined,
): Promise<PartNote> {
  return inScratch(invocation, async (folder) => {
    const { report, partPath, rejectsPath, mendPath, marks } = await attempt(invocation, file.key, async () =>
      runPart(recipeOf(invocation, job), await requestFor(invocation, source, folder), agreed),
    );
    const keep = (kind: PieceKind, path: string): Promise<unknown> =>
      upload(invocation.bucket, path, pieceKey(job.id, kind, file.index), "application/octet-stream");
    if (partPath) await keep("parts", partPath);
    if (rejectsPath) await keep("rejects", withFileKey(rejectsPath, file.key));
    if (mendPath) await keep("mend", withFileKey(mendPath, file.key));
    return { version: 1, report, marks, hasRejects: rejectsPath !== undefined, hasMendRows: mendPath !== undefined };
  });
}

async function noteOf(invocation: Invocation, job: Job, file: JobFile): Promise<PartNote> {
  const { agreed, isDeclared } = await loadFixed<Types>(invocation.bucket, job.id, "types.json");
  if (isDeclared) return storePart(invocation, job, file, objectOf(job, file), undefined);
  const { survey, source, report } = await readSurvey(invocation, job, file);
  return survey && source && agreed ? storePart(invocation, job, file, source, agreed) : { version: 1, report };
}

export async function makePart(invocation: Invocation, job: Job, file: JobFile): Promise<void> {
  await writeDocument(invocation.bucket, pieceKey(job.id, "notes", file.index), await noteOf(invocation, job, file));
}
