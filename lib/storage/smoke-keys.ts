// A smoke test keeps to names of its own, as only under those may a role delete an input.

const PREFIX = "sluice-smoke-";

export const SMOKE_ID = /^[a-f0-9]{12}$/;

/** A test stores one recipe to call, and one that has a schedule. */
export function smokeNames(id: string): { recipe: string; scheduled: string; dataFolder: string } {
  return { recipe: PREFIX + id, scheduled: `${PREFIX}${id}-timed`, dataFolder: PREFIX + id };
}
