import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { messageOf, SluiceError } from "../lib/values/errors.ts";
import { checkCommand } from "./check.ts";
import { EXIT, exitStatusOf } from "./exit.ts";
import { inferCommand } from "./infer.ts";
import { CONFIG, gather, wholeNumber } from "./options.ts";
import { addRemoteCommands } from "./remote/commands.ts";
import { runCommand } from "./run.ts";
import { stepsCommand } from "./steps.ts";

const STEP = ["-s, --step <step>", "a step in YAML, in place of <recipe>; may be repeated", gather] as const;
const SET = ["--set <key=value>", "set a key of the recipe, such as output.bom=true; may be repeated", gather] as const;

const EXAMPLES = `
Examples:
  sluice run clean.yaml orders.csv -o clean.xlsx --rejects rejects.ndjson
  sluice run -s 'filter: qty > 1' -s 'sort: -price' orders.csv --to table
  gunzip -c events.json.gz | sluice run -s flatten --to csv | head
  sluice run clean.yaml s3://my-bucket/orders.csv -o s3://my-bucket/clean.parquet
  sluice check clean.yaml --explain
  sluice steps join
  sluice push recipes/ && sluice send clean orders.csv

Exit status: 0 ok, 1 failed, 2 bad recipe or usage, 3 partial (rows were set aside).
SLUICE_MEMORY_MB sets the memory budget. SLUICE_API names a stack; SLUICE_TOKEN is a bearer token for it.`;

const program = new Command("sluice")
  .description("Run recipes of collection transforms on CSV, JSON, Parquet, workbooks and more.")
  .version(manifest.version)
  .addHelpText("afterAll", EXAMPLES)
  .exitOverride();

program
  .command("run")
  .description("run a recipe; the result goes to standard output")
  .argument("[recipe]", "a YAML or JSON file")
  .argument("[input...]", "files or s3:// addresses, read as one; or - for standard input, which is the default")
  .option(...STEP)
  .option(...SET)
  .option(
    "-o, --output <file>",
    "write the result here, whole or not at all; the extension sets the format; with output.split, a folder/",
  )
  .option("--to <format>", "csv, tsv, json, ndjson, parquet, xlsx, lines, markdown or table; add .gz to compress")
  .option("--from <format>", "the input's format, where it is not detected")
  .option("--report <file>", "write the run's report here")
  .option("--rejects <file>", "write the rows that were set aside here; as .csv or .xlsx they can be mended")
  .option("--seed <n>", "replay random steps", wholeNumber)
  .option("--timeout <seconds>", "fail a run that takes longer", wholeNumber)
  .option(...CONFIG)
  .action(runCommand);

program
  .command("check")
  .description("check a recipe without reading any data")
  .argument("[recipe]", "a YAML or JSON file")
  .option(...STEP)
  .option(...SET)
  .option("--explain", "show how it will run")
  .option(...CONFIG)
  .action(checkCommand);

program
  .command("infer")
  .description("print a recipe whose columns some sample files pass")
  .argument("[file...]", "files or s3:// addresses; standard input by default")
  .option("--set <key=value>", "say how to read them, such as input.sheet=Prices; may be repeated", gather)
  .action(inferCommand);

program
  .command("test")
  .description("run each folder's recipe.yaml on its input.*, and compare the result with its expected.*")
  .argument("[folder...]", "where to look, at any depth; here by default")
  .option("--update", "write the expected files")
  .option(...CONFIG)
  .action(async (folders: string[], flags: object) => (await import("./test/command.ts")).testCommand(folders, flags));

program
  .command("steps")
  .description("list the steps, or describe one")
  .argument("[name]", "a step")
  .option("--json", "as JSON, with each step's option schema")
  .option(...CONFIG)
  .action(stepsCommand);

addRemoteCommands(program);

export async function runProgram(): Promise<void> {
  // A reader that stops early, as `head` does, is no failure.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    console.error(`sluice: cannot write the result: ${error.message}`);
    process.exit(EXIT.failed);
  });
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    else {
      console.error(`sluice: ${messageOf(error)}`);
      process.exitCode = error instanceof SluiceError ? exitStatusOf(error.code) : EXIT.failed;
    }
  }
}
