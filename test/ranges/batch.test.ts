// A combined batch whose large files are cut and whose parts are reduced side by side, against one that does neither.
import { expect, it } from "vitest";
import { mergeOutlines } from "../../lib/engine/batch/part-file.ts";
import { partTask, runParts, runTask, statsTask } from "../../lib/engine/batch/parts.ts";
import { bundlesOf, finishBundles, planBundles, workOnBundle } from "../../lib/engine/batch/reduce.ts";
import { mergeBatchStats } from "../../lib/engine/batch/stats.ts";
import { nextState } from "../../lib/engine/partitions/passes.ts";
import { settingsFrom } from "../support/property.ts";
import { chooser, DATA, fileOf, recipeOf } from "./files.ts";
import { essenceOf, fetch, inFolder, pieceOf, seen, stored, taskInRanges, throughPasses } from "./support.ts";

async function whole(task, setting, input) {
  const done = await runTask(task, { ...setting, input });
  const piece = done.made?.path && { ...pieceOf(done.made.path), rows: done.report.rows.out };
  return { ...done, pieces: [piece], outlines: [done.made?.outline] };
}

async function cut(task, setting, input) {
  const { finished, parts } = await taskInRanges(task, setting, input, 5000);
  const pieces = parts.map(({ piece, report }) => ({ ...piece, rows: report.rows.out }));
  return { ...finished, pieces, outlines: parts.map(({ made }) => made?.outline) };
}

function once(recipe, setting, agreed, made) {
  const paths = made.flatMap(({ pieces }) => pieces.map(({ key }) => key));
  return runParts(recipe, setting, agreed, paths);
}

async function inBundles(recipe, setting, agreed, made) {
  const pieces = made.flatMap((each) => each.pieces);
  const bundles = bundlesOf(pieces, 9000);
  if (bundles.length === 0) return once(recipe, setting, agreed, made);
  const outline = made.flatMap(({ outlines }) => outlines).reduce(mergeOutlines);
  const { state, parts } = await throughPasses(
    planBundles(bundles, agreed, outline),
    (own, index) => workOnBundle(recipe, setting, own, { index, bundle: bundles[index] }, fetch),
    (own, notes) => ({ ...own, ...nextState(own, notes) }),
  );
  return finishBundles(recipe, setting, { state, partitions: parts, fetch });
}

/** What each file leaves, and what the last stage does. `first` takes the first file. */
async function runBatch(given, first, last) {
  const files = [];
  const ended = await inFolder(given, async (recipe, setting, inputs) => {
    const all = async (task) => {
      const done = [];
      for (const input of inputs) done.push(await (done.length === 0 ? first : whole)(task, setting, input));
      return done;
    };
    const surveys = (await all(statsTask(recipe))).map(({ made }) => made.survey);
    const agreed = stored(surveys.reduce(mergeBatchStats));
    const made = await all(partTask(recipe, agreed));
    files.push(...made.map((each) => essenceOf(seen(each))));
    const good = made.filter(({ report }) => !report.error);
    return good.length > 0 ? last(recipe, setting, agreed, good) : made[0];
  });
  return { files, last: essenceOf(ended) };
}

const { seed, numRuns } = settingsFrom(1)(2);

it.each(Array.from({ length: numRuns }, (_, run) => seed + run))("for the files and recipe of seed %i", async (own) => {
  const choose = chooser(own);
  const inputs = [200, 40, 60].map((rows) => fileOf(choose, rows));
  const files = Object.fromEntries(inputs.map(({ name, content }, index) => [`${index}${name}`, content]));
  const given = { files, recipe: recipeOf(choose), data: DATA };
  const expected = await runBatch(given, whole, once);
  expect(await runBatch(given, cut, inBundles), JSON.stringify(given.recipe)).toEqual(expected);
});
