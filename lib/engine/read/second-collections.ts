// The second collections that a recipe's steps name.
import type { FormatContext } from "../../formats/context.ts";
import type { InputFile } from "../../formats/source.ts";
import { fixesOfCollection, isOwnKey } from "../../recipe/fixes.ts";
import type { RecipeStep } from "../../recipe/recipe.ts";
import type { CollectionRef } from "../../steps/options.ts";
import { nullColumn } from "../../table/column.ts";
import { listNames, SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import type { Details } from "../../values/problems/problem.ts";
import type { Text } from "../../values/problems/text.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { type Flow, flowOfItems, flowOfTable } from "../flow.ts";
import type { RunRequest } from "../request.ts";
import type { Workspace } from "../workspace.ts";
import { flowOfFiles, openFiles, type ReadOptions } from "./collection.ts";
import { fetching, fetchNamed, namesLike } from "./fetch.ts";

const FILE_NAME = /\.(csv|tsv|json|ndjson|jsonl|parquet|xlsx?|xlsb|ods|xml|zip)(\.gz)?$/i;

/** Makes a reader's problem one of a second collection. */
type About = (details?: Details) => Details;

/** A reader's advice and fixes name `input.skip` and the like, which for this file must be given beside its name. */
function aboutCollection(name: string, collection: CollectionRef, step: RecipeStep): About {
  return (details = {}) => {
    const keys = [details.option ?? [], (details.fixes ?? []).flatMap(({ set }) => Object.keys(set))];
    const [, option] =
      keys
        .flat()
        .find((key) => key.startsWith("input.") && isOwnKey(key, collection))
        ?.split(".") ?? [];
    const longForm = `with: { file: ${JSON.stringify(name)}, input: { ${option}: … } }`;
    return {
      ...details,
      within: [name, ...(details.within ?? [])],
      advice: option && collection.source ? `For this file, that goes in its step: ${longForm}` : details.advice,
      fixes: fixesOfCollection(details.fixes, collection, step),
    };
  };
}

function contextFor(work: Workspace, name: string, about: About): FormatContext {
  return {
    ...work,
    warn: (code, text: Text, details) => work.warn(code, text, about(details)),
    reject: (reject) =>
      work.reject({ ...reject, row: undefined, collection: name, reason: `${name}: ${reject.reason}` }),
  };
}

async function flowOf(
  work: Workspace,
  files: readonly InputFile[],
  readOptions: ReadOptions,
  about: About,
): Promise<Flow> {
  try {
    return await flowOfFiles(await openFiles(work, files, readOptions), readOptions);
  } catch (error) {
    throw error instanceof SluiceError ? error.with(about(error.data)) : error;
  }
}

async function filesOf(work: Workspace, file: string | undefined): Promise<readonly InputFile[]> {
  if (file === undefined) {
    const { input, fetchInputs } = work.setting as RunRequest;
    const files = fetchInputs ? await fetching(fetchInputs()) : [input ?? []].flat();
    if (files.length === 0) throw new SluiceError("missing-collection", 'this run has no input, so give a "file"');
    return files;
  }
  const files: InputFile[] = [];
  for (const name of file.includes("*") ? await namesLike(work, file) : [file])
    files.push(await fetchNamed(work, name));
  return files;
}

/**
 * A named collection inherits the input's options for values, such as `decimal`, but not those for the file's layout.
 */
async function openNamed(work: Workspace, collection: CollectionRef, step: RecipeStep): Promise<Flow> {
  const { form } = collection;
  const file = collection.source as string | undefined;
  const files = await filesOf(work, file);
  const name = file ?? "the input";
  const about = aboutCollection(file ?? "the input, as a second collection", collection, step);
  const { types, decimal, dateFormat } = work.recipe.input;
  const options = { types, decimal, dateFormat, ...form.input };
  const declaration = await resolveColumns(work, form);
  return flowOf(work, files, { options, declaration, context: contextFor(work, name, about) }, about);
}

/** The previous file is of the same feed, so it is read as the input is. Its rejects were reported in its own run. */
async function openPrevious(work: Workspace, collection: CollectionRef, step: RecipeStep): Promise<Flow> {
  const { form } = collection;
  const { recipe, setting } = work;
  const { columns = recipe.columns, otherColumns = recipe.otherColumns } = form;
  const declaration = await resolveColumns(work, { columns, otherColumns });
  const file = setting.fetchPrevious && (await fetching(setting.fetchPrevious()));
  if (file === undefined) {
    const why = setting.fetchPrevious ? "no file comes before the input in its folder" : "the input is in no folder";
    work.warn("no-previous", `${why}, so the previous collection is empty`);
    const empty = flowOfItems(work, []);
    if (declaration === undefined) return empty;
    const declared = declaration.columns.map(({ name }) => nullColumn(name));
    return flowOfTable({ ...(await empty.table()), columns: declared, base: undefined });
  }
  work.usedFiles.add(file.name);
  const about = aboutCollection(`the previous file, ${file.name}`, collection, step);
  let lost = 0;
  const context = { ...contextFor(work, file.name, about), reject: () => void lost++ };
  const flow = await flowOf(work, [file], { options: { ...recipe.input, ...form.input }, declaration, context }, about);
  if (lost > 0)
    work.warn("previous-rejects", `${lost} of its rows did not fit, and were left out`, about({ count: lost }));
  return flow;
}

/** A list in a recipe is taken as the items themselves, which is seldom meant when they are all names of files. */
function warnOfFileNames(work: Workspace, items: readonly Item[]): void {
  const areNames = items.length > 0 && items.every((item) => typeof item === "string" && FILE_NAME.test(item));
  if (!areNames) return;
  const taken = `the list ${listNames(items as string[], 5)} was taken as items, and no file was read`;
  work.warn("names-as-items", `${taken}. To read several files, use a step for each, or a name with *.`);
}

/** Opens each named file once. */
export function collectionOpener(work: Workspace): (collection: CollectionRef, step: RecipeStep) => Promise<Flow> {
  const opened = new Map<string, Promise<Flow>>();
  return async (collection, step) => {
    const { source, form } = collection;
    if (typeof source === "object") {
      warnOfFileNames(work, source);
      return flowOfItems(work, source);
    }
    const key = JSON.stringify({ ...form, file: source });
    if (!opened.has(key)) opened.set(key, (form.previous ? openPrevious : openNamed)(work, collection, step));
    return opened.get(key) as Promise<Flow>;
  };
}
