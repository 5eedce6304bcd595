// A guess at which of the input's fields a recipe's queries will read, made before the input's names are known.
import type { Recipe } from "../../recipe/recipe.ts";
import { Expression } from "../../steps/options.ts";

/** Long lists in a recipe are data, such as a dictionary, and not names. */
const MOST_VALUES = 5_000;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];

function* textsIn(options: unknown): Generator<string> {
  const pending = [options];
  for (const value of pending) {
    if (typeof value === "string") yield value;
    else if (value instanceof Expression) yield value.text;
    else if (value instanceof Object && pending.length < MOST_VALUES) {
      for (const [key, child] of Object.entries(value).slice(0, MOST_VALUES)) pending.push(key, child);
    }
  }
}

/** Whether the steps name a field. Those that only carry a field along, such as `select`, do not count. */
export function expectedFields({ steps }: Recipe): (field: string) => boolean {
  const querying = steps.filter(({ step }) => !["select", "drop", "rename"].includes(step.name));
  let named: Set<string> | undefined;
  return (field) => {
    named ??= new Set(querying.flatMap(({ options }) => [...textsIn(options)].flatMap(wordsOf)));
    const words = wordsOf(field);
    return words.length > 0 && words.every((word) => named?.has(word));
  };
}
