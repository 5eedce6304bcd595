// How many functions run at once.
import type { Parameters } from "./schema.ts";
import { propertiesOf, setVariable, type Template } from "./template.ts";

/** Left for `http`, `schedule` and `sweep` in an account with a low quota. */
const SPARED = 4;
/** SQS's pollers cannot be held to fewer. */
const LEAST_UPLOADS = 2;

/** Uploads and one job must not take an account's whole quota between them, so both shrink to fit it. */
export function widthsFor(given: Parameters): { uploads: number; batch: number } {
  const { concurrency, batchWidth, accountConcurrency = Infinity } = given;
  const room = accountConcurrency - SPARED;
  if (concurrency + batchWidth <= room) return { uploads: concurrency, batch: batchWidth };
  const share = Math.max(Math.floor(room / 2), room - batchWidth);
  const uploads = Math.max(Math.min(concurrency, share), LEAST_UPLOADS);
  return { uploads, batch: Math.max(Math.min(batchWidth, room - uploads), 1) };
}

export function setCapacity(template: Template, given: Parameters): void {
  const { uploads, batch } = widthsFor(given);
  propertiesOf(template, "UploadEventSourceMappingSQSUploadQueue").ScalingConfig = { MaximumConcurrency: uploads };
  const { States } = propertiesOf(template, "BatchStateMachine").Definition;
  for (const state of Object.values<{ Type: string; MaxConcurrency?: number }>(States)) {
    if (state.Type === "Map") state.MaxConcurrency = batch;
  }
  if (given.partMb) setVariable(template, "SLUICE_PART_MB", String(given.partMb));
  for (const name of ["Http", "Upload", "Batch", "Schedule"] as const) {
    const reserved = given[`reserved${name}`];
    if (reserved) propertiesOf(template, `${name}LambdaFunction`).ReservedConcurrentExecutions = reserved;
  }
}
