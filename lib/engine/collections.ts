// The second collections that a recipe's steps name.
import type { FormatContext } from "../formats/source.ts";
import type { CollectionRef } from "../steps/options.ts";
import { SluiceError } from "../values/errors.ts";
import { type Flow, flowOfItems, flowOfSource, openFile } from "./flow.ts";
import type { Workspace } from "./workspace.ts";

/** A fault in fetching a file that may pass, carried past the code that blames the step for every other error. */
export class FetchFault extends Error {
  readonly syscall = "fetch";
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
    warn: (code, message) => work.warn(code, `${name}: ${message}`),
    reject: (reject) => work.reject({ ...reject, reason: `${name}: ${reject.reason}` }),
  };
  // How values are spelled is shared with the input; how the file is laid out is its own.
  const { types, decimal, dateFormat } = work.recipe.input;
  try {
    return (await flowOfSource(work, await openFile(work, { path, name }, { types, decimal, dateFormat }, context)))
      .flow;
  } catch (error) {
    throw error instanceof SluiceError
      ? new SluiceError(error.code, `${name}: ${error.message}`, { cause: error })
      : error;
  }
}

/** Opens each named file once. */
export function collectionOpener(work: Workspace): (collection: CollectionRef) => Promise<Flow> {
  const opened = new Map<string, Promise<Flow>>();
  return async ({ source }) => {
    if (typeof source !== "string") return flowOfItems(work, source);
    if (!opened.has(source)) opened.set(source, openNamed(work, source));
    return opened.get(source) as Promise<Flow>;
  };
}
