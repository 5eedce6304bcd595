// Functions for an item step's `header`, which gives the field names of a result that has no items.

export function sameHeader(names: readonly string[]): readonly string[] {
  return names;
}

/** For a step that puts its answer in the field `as`, or in place of the item. */
export function headerWithAnswer(names: readonly string[], { as }: { as?: string | undefined }): readonly string[] {
  return as === undefined ? ["value"] : [...new Set([...names, as])];
}
