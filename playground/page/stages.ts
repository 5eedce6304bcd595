// A recipe's steps, for showing the data after any of them.
import { type Document, isMap, isScalar, isSeq, parseDocument } from "yaml";

/** Every scalar stays text, so that printing the recipe again changes no value in it. */
function stepsIn(text: string): [Document, unknown[] | undefined] {
  const recipe = parseDocument(text, { schema: "failsafe" });
  const steps = recipe.errors.length === 0 && isMap(recipe.contents) ? recipe.get("steps", true) : undefined;
  return [recipe, isSeq(steps) ? steps.items : undefined];
}

export function stepNames(text: string): string[] {
  return (stepsIn(text)[1] ?? []).map((step) =>
    String(isMap(step) ? step.items[0]?.key : isScalar(step) ? step.value : "…"),
  );
}

export function firstSteps(text: string, count: number): string {
  const [recipe, steps] = stepsIn(text);
  if (steps === undefined || count >= steps.length) return text;
  steps.length = count;
  return recipe.toString({ lineWidth: 0 });
}

export function withStep(text: string, name: string, options: unknown): string {
  const [recipe, steps] = stepsIn(text);
  steps?.push(
    options === undefined
      ? recipe.createNode(name)
      : parseDocument(`${name}: ${JSON.stringify(options)}`, { schema: "failsafe" }).contents,
  );
  return steps ? recipe.toString({ lineWidth: 0 }) : text;
}

/** The fields that `groupsRecipe` adds. */
export const GROUP_FIELDS = { group: "_group", score: "_score", size: "_size", weakest: "_weakest" };

/** A recipe for the rows that the last `dedupe` puts together, the most doubtful groups first; if there is that step. */
export function groupsRecipe(text: string): string | undefined {
  const last = stepNames(text).lastIndexOf("dedupe");
  const [recipe, steps] = stepsIn(text);
  if (steps === undefined || last < 0) return undefined;
  const path = ["steps", last, "dedupe"];
  const given = recipe.getIn(path, true);
  if (given === undefined) return undefined;
  if (!isMap(given)) recipe.setIn(path, recipe.createNode({ by: given }));

  const { group, score, size, weakest } = GROUP_FIELDS;
  for (const [option, value] of Object.entries({ keep: "all", as: group, score }))
    recipe.setIn([...path, option], value);
  const overGroup = `over (partition by ${group})`;
  const added = [
    { filter: `${score} is not null` },
    { derive: { [size]: `count(*) ${overGroup}`, [weakest]: `min(${score}) ${overGroup}` } },
    { sort: [weakest, group] },
  ];
  steps.splice(last + 1, Infinity, ...added.map((step) => recipe.createNode(step)));
  recipe.delete("output");
  return recipe.toString({ lineWidth: 0 });
}
