// A step or a reader proposes a fix for its own options. These give it the keys that those options have in the recipe.
import { firstOption } from "../steps/catalogue.ts";
import { CollectionRef } from "../steps/options.ts";
import { isRecord } from "../values/item.ts";
import type { Plain } from "../values/plain.ts";
import { type Details, type Fix, VALUE_OPTIONS } from "../values/problems/problem.ts";
import { optionsOfType, type Recipe, type RecipeStep } from "./recipe.ts";

/** The recipe's key and value for one of its own. Undefined where the recipe has no place for it. */
type Relocate = (key: string, value: Plain) => [key: string, value: Plain] | undefined;

function relocated(fixes: readonly Fix[] | undefined, relocate: Relocate): Fix[] | undefined {
  const moved = fixes?.flatMap(({ label, set }) => {
    const entries = Object.entries(set).map(([key, value]) => relocate(key, value));
    return entries.every((entry) => entry !== undefined) ? [{ label, set: Object.fromEntries(entries) }] : [];
  });
  return moved?.length ? moved : undefined;
}

/** `--set` cannot reach into a step that is a bare name or a single value, so such a step is set whole. */
function inStep({ step, index, written }: RecipeStep, option: string, value: Plain): ReturnType<Relocate> {
  if (written === undefined) return [`steps.${index}`, { [step.name]: { [option]: value } }];
  const key = `steps.${index}.${step.name}`;
  if (written === null || isRecord(written)) return [`${key}.${option}`, value];
  return typeof written === "object" ? undefined : [key, { [firstOption(step) as string]: written, [option]: value }];
}

/** In a step's fixes, `step.how` stands for that step's option `how`. */
export function withStepKeys<Given extends Details>(details: Given, { steps }: Recipe): Given {
  const step = details.fixes && steps.find(({ label }) => label === details.step);
  if (step === undefined) return details;
  const relocate: Relocate = (key, value) =>
    key.startsWith("step.") ? inStep(step, key.slice("step.".length), value) : [key, value];
  return { ...details, fixes: relocated(details.fixes, relocate) };
}

/** Whether a key such as `input.skip` must be given beside a second collection's name to have an effect on it. */
export function isOwnKey(key: string, { form }: CollectionRef): boolean {
  const [section = "", option = ""] = key.split(".");
  if (section !== "input") return section !== "output" && (!form.previous || section in form);
  const isInherited = form.previous === true || VALUE_OPTIONS.includes(option);
  return !isInherited || option in (form.input ?? {});
}

/** A reader's fixes for a second collection of a step. */
export function fixesOfCollection(
  fixes: Details["fixes"],
  collection: CollectionRef,
  step: RecipeStep,
): Details["fixes"] {
  const [option] = Object.entries(step.options as object).find(([, value]) => value === collection) ?? [];
  const written = isRecord(step.written) ? step.written : {};
  return relocated(fixes, (key, value) => {
    if (!isOwnKey(key, collection)) return [key, value];
    if (option === undefined) return undefined;
    if (isRecord(written[option])) return inStep(step, `${option}.${key}`, value);
    const own = key.split(".").reduceRight<Plain>((inner, name) => ({ [name]: inner }), value);
    const longForm = { file: collection.source as string, ...(own as object) };
    // To some options a map means something else.
    const parsed = step.step.options.safeParse({ ...written, [option]: longForm }).data;
    return optionsOfType(parsed, CollectionRef).length > 0 ? inStep(step, option, longForm) : undefined;
  });
}
