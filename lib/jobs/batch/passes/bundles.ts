// Runs the rest of a combined job's recipe in parallel, on bundles of its part files.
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
import { pieceKey } from "../../../storage/keys.ts";
import { mapParallel, mergeParallel } from "../../parallel.ts";
import { settingFor } from "../../run/inputs.ts";
import type { JobFile } from "../job.ts";
import { recipeOf } from "../load.ts";
import { piecesOf, styleOf } from "../part-notes.ts";
import { readNotes } from "../report.ts";
import { fetcherInto } from "./records.ts";
import type { Partitioning } from "./partitioning.ts";

export const BUNDLES: Partitioning<BundleState> = {
  async begin({ invocation, job }) {
    const { bucket, cutting } = invocation;
    const good = (await readNotes(bucket, job)).filter(({ report }) => report.status !== "failed");
    const bundles = bundlesOf(piecesOf(job, good), cutting.partBytes);
    const style = await styleOf(bucket, job, good);
    if (bundles.length < 2 || style === undefined) return undefined;
    if (refusalOfRest(recipeOf(invocation, job), style.format ?? style.info?.format)) return undefined;
    await mapParallel(bundles, (bundle, index) =>
      writeDocument(bucket, pieceKey(job.id, "bundles", index), { version: 1, ...bundle }),
    );
    const outlineOf = ({ index }: JobFile): Promise<Outline> =>
      requireDocument<Outline & Document>(bucket, pieceKey(job.id, "outlines", index));
    return planBundles(bundles, style, (await mergeParallel(good, outlineOf, mergeOutlines)) as Outline);
  },
  async work({ invocation, job, folder }, state, index) {
    const bundle = await requireDocument<Bundle & Document>(invocation.bucket, pieceKey(job.id, "bundles", index));
    const setting = settingFor(invocation, folder);
    return workOnBundle(recipeOf(invocation, job), setting, state, { index, bundle }, fetcherInto(invocation, folder));
  },
  next: async (_, state, notes) => ({ ...state, ...nextState(state, notes) }),
};
