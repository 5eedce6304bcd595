// The second collections that a recipe's steps name.
import type { FormatContext } from "../formats/source.ts";
import type { CollectionRef } from "../steps/options.ts";
import { listNames, SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { type Flow, flowOfItems } from "./flow.ts";
import { openCollection } from "./read/collection.ts";
import type { Workspace } from "./workspace.ts";

/** A fault in fetching a file that may pass, carried past the code that blames the step for every other error. */
export class FetchFault extends Error {
  readonly syscall = "fetch";
}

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

async function openNamed(work: Workspace, name: string): Promise<Flow> {
  const { fetchCollection } = work.setting;
  if (!fetchCollection) throw new SluiceError("missing-collection", `no collection ${JSON.stringify(name)} was given`);
  const path = await fetchCollection(name).catch((cause: unknown) => {
    throw cause instanceof SluiceError ? cause : new FetchFault("a second collection could not be fetched", { cause });
  });
  const context: FormatContext = {
    tempPath: work.tempPath,
    tick: work.tick,
    budget: work.budget,
    expects: work.expects,
    warn: (code, message) => work.warn(code, aboutCollection(name, message)),
    reject: (reject) => work.reject({ ...reject, reason: `${name}: ${reject.reason}` }),
  };
  // How values are spelled is shared with the input; how the file is laid out is its own.
  const { types, decimal, dateFormat } = work.recipe.input;
  try {
    return (await openCollection(work, [{ path, name }], { types, decimal, dateFormat }, context)).flow;
  } catch (error) {
    throw error instanceof SluiceError
      ? new SluiceError(error.code, aboutCollection(name, error.message), { cause: error })
      : error;
  }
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
  return async ({ source }) => {
    if (typeof source !== "string") {
      warnOfFileNames(work, source);
      return flowOfItems(work, source);
    }
    if (!opened.has(source)) opened.set(source, openNamed(work, source));
    return opened.get(source) as Promise<Flow>;
  };
}
