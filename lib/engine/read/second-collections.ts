// The second collections that a recipe's steps name.
import type { FormatContext } from "../../formats/context.ts";
import type { InputFile } from "../../formats/source.ts";
import type { CollectionRef, LongForm } from "../../steps/options.ts";
import { nullColumn } from "../../table/column.ts";
import { listNames, SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import { printText, type Text } from "../../values/problems/text.ts";
import { keepingWarn } from "../../values/problems/interim.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { fetching, fetchNamed, namesLike } from "./fetch.ts";
import { type Flow, flowOfItems, flowOfTable } from "../flow.ts";
import { flowOfFiles, openFiles, type Reading } from "./collection.ts";
import type { RunRequest } from "../request.ts";
import type { Workspace } from "../workspace.ts";

const FILE_NAME = /\.(csv|tsv|json|ndjson|jsonl|parquet|xlsx?|xlsb|ods|xml|zip)(\.gz)?$/i;
/** The options that the recipe's own `input` does not set for a second collection. */
const OWN_OPTION = /\binput\.(?!decimal|dateFormat|types)(\w+)/;

/** A reader's advice names `input.skip` and the like, which for this file must be given beside its name. */
function aboutCollection(name: string, message: string): string {
  const option = OWN_OPTION.exec(message)?.[1];
  if (option === undefined) return `${name}: ${message}`;
  const longForm = `with: { file: ${JSON.stringify(name)}, input: { ${option}: … } }`;
  return `${name}: ${message.replace(/\.?$/, ".")} For this file, that goes in its step: ${longForm}`;
}

function contextFor(work: Workspace, name: string, about: (message: string) => string): FormatContext {
  return {
    tempPath: work.tempPath,
    tick: work.tick,
    budget: work.budget,
    expects: work.expects,
    warn: (code, text: Text, details) => work.warn(code, about(printText(text)), details),
    reject: (reject) =>
      work.reject({ ...reject, row: undefined, collection: name, reason: `${name}: ${reject.reason}` }),
  };
}

async function flowOf(
  work: Workspace,
  files: readonly InputFile[],
  reading: Reading,
  about: (message: string) => string,
): Promise<Flow> {
  try {
    return await flowOfFiles(
      await openFiles(work, files, { ...reading, context: keepingWarn(reading.context) }),
      reading,
    );
  } catch (error) {
    throw error instanceof SluiceError ? new SluiceError(error.code, about(error.message), { cause: error }) : error;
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

/** How values are spelled is shared with the input; how the file is laid out is its own. */
async function openNamed(work: Workspace, form: LongForm): Promise<Flow> {
  const files = await filesOf(work, form.file);
  const name = form.file ?? "the input";
  const about = (message: string): string =>
    form.file ? aboutCollection(name, message) : `${name}, as a second collection: ${message}`;
  const { types, decimal, dateFormat } = work.recipe.input;
  const options = { types, decimal, dateFormat, ...form.input };
  const declaration = await resolveColumns(work, form);
  return flowOf(work, files, { options, declaration, context: contextFor(work, name, about) }, about);
}

/** It is of the same feed, so it is read as the input is. The rows that it loses were reported in its own run. */
async function openPrevious(work: Workspace, form: LongForm): Promise<Flow> {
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
  const about = (message: string): string => `the previous file, ${file.name}: ${message}`;
  let lost = 0;
  const context = { ...contextFor(work, file.name, about), reject: () => void lost++ };
  const flow = await flowOf(work, [file], { options: { ...recipe.input, ...form.input }, declaration, context }, about);
  if (lost > 0) work.warn("previous-rejects", about(`${lost} of its rows did not fit, and were left out`));
  return flow;
}

/** A list is the items themselves, which is seldom meant when they are all names of files. */
function warnOfFileNames(work: Workspace, items: readonly Item[]): void {
  const areNames = items.length > 0 && items.every((item) => typeof item === "string" && FILE_NAME.test(item));
  if (!areNames) return;
  const taken = `the list ${listNames(items as string[], 5)} was taken as items, and no file was read`;
  work.warn("names-as-items", `${taken}. To read several files, use a step for each, or a name with *.`);
}

/** Opens each named file once. */
export function collectionOpener(work: Workspace): (collection: CollectionRef) => Promise<Flow> {
  const opened = new Map<string, Promise<Flow>>();
  return async ({ source, form }) => {
    if (typeof source === "object") {
      warnOfFileNames(work, source);
      return flowOfItems(work, source);
    }
    const whole = { ...form, file: source };
    const key = JSON.stringify(whole);
    if (!opened.has(key)) opened.set(key, form.previous ? openPrevious(work, whole) : openNamed(work, whole));
    return opened.get(key) as Promise<Flow>;
  };
}
