import {
  itemStep,
  RecipeError,
  type RecipeInput,
  type Report,
  run,
  RunError,
  runToFile,
  SluiceError,
  textOf,
  type Warning,
  z,
} from "sluice";

const recipe: RecipeInput = { steps: [{ sort: "-qty" }], input: { decimal: "," }, maxRejects: 10 };
export const most: number | undefined = recipe.maxRejects;
export const twice = (recipe.maxRejects ?? 0) * 2;

const shout = itemStep({
  name: "shout",
  summary: "Put each text in capitals.",
  options: z.strictObject({ ending: z.string().default("!") }),
  examples: [],
  *run(items, { ending }, context) {
    const warn: (code: string, message: string) => void = context.warn;
    for (const item of items) {
      const text = textOf(item);
      if (text === "") warn("blank", "an item is blank");
      if (text === undefined) throw new SluiceError("not-text", "an item is not text", { cause: item });
      yield text.toUpperCase() + ending;
    }
  },
});

export const warning: Warning = { code: "mine", message: "words" };
export const failure: Report["error"] = { code: "mine", message: "words" };

export async function main(): Promise<string[]> {
  try {
    await runToFile(recipe, { path: "in.csv" }, "out.csv");
    const { report } = await run({ steps: [{ shout: "?" }] }, ["hey"], { steps: [shout] });
    const status: "ok" | "partial" | "failed" = report.status;
    return [status, ...report.warnings.map(({ code, message }) => code + message)];
  } catch (error) {
    if (error instanceof RecipeError) return error.problems.map(({ message }) => message);
    if (error instanceof RunError) return [error.code, error.message, ...error.rejects.map(({ reason }) => reason)];
    throw error;
  }
}
