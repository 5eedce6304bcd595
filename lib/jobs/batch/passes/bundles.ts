// The rest of a combined job's recipe, on bundles of its parts side by side.
import { mergeOutlines, type Outline } from "../../../engine/batch/part-file.ts";
import {
  type Bundle,
  type BundleState,
  bundlesOf,
  planBundles,
  refusalOfRest,
  workOnBundle,
} from "../../../engine/batch/reduce.ts";
import { nextState } from "../../../engine/partitions/passes.ts";
import { type Document, requireDocument, writeDocument } from "../../../storage/documents.ts";
import { pieceKey, PIECES_A_FOLDER } from "../../../storage/keys.ts";
import { mapParallel } from "../../parallel.ts";
import { settingFor } from "../../run/inputs.ts";
import type { Invocation } from "../../services.ts";
import type { Job, JobFile } from "../job.ts";
import { recipeOf } from "../load.ts";
import { piecesOf, readPartNotes, styleOf } from "../part-notes.ts";
import { fetcherInto } from "./records.ts";
import type { Partitioning } from "./partitioning.ts";

/** A slice at a time, as the outlines of many wide files would not fit in memory together. */
async function outlineOf({ bucket }: Invocation, job: Job, files: readonly JobFile[]): Promise<Outline> {
  let all: Outline | undefined;
  for (let start = 0; start < files.length; start += PIECES_A_FOLDER) {
    const outlines = await mapParallel(files.slice(start, start + PIECES_A_FOLDER), ({ index }) =>
      requireDocument<Outline & Document>(bucket, pieceKey(job.id, "outlines", index)),
    );
    for (const outline of outlines) all = all ? mergeOutlines(all, outline) : outline;
  }
  return all as Outline;
}

export const BUNDLES: Partitioning<BundleState> = {
  async begin({ invocation, job }) {
    const { bucket, cutting } = invocation;
    const good = (await readPartNotes(bucket, job)).filter(({ report }) => report.status !== "failed");
    const bundles = bundlesOf(piecesOf(job, good), cutting.partBytes);
    const style = await styleOf(bucket, job, good);
    if (bundles.length < 2 || style === undefined) return undefined;
    if (refusalOfRest(recipeOf(invocation, job), style.format ?? style.info?.format)) return undefined;
    await mapParallel(bundles, (bundle, index) =>
      writeDocument(bucket, pieceKey(job.id, "bundles", index), { version: 1, ...bundle }),
    );
    return planBundles(bundles, style, await outlineOf(invocation, job, good));
  },
  async work({ invocation, job, folder }, course, index) {
    const bundle = await requireDocument<Bundle & Document>(invocation.bucket, pieceKey(job.id, "bundles", index));
    const setting = settingFor(invocation, folder);
    return workOnBundle(recipeOf(invocation, job), setting, course, { index, bundle }, fetcherInto(invocation, folder));
  },
  next: async (_, course, notes) => ({ ...course, ...nextState(course, notes) }),
};
