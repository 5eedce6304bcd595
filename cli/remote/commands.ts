// The commands that work on a stack. Each is loaded only when it is called, so that `sluice run` starts no slower.
import { type Command, Option } from "commander";
import { CONFIG, gather, wholeNumber } from "../options.ts";

const DRY_RUN = ["-n, --dry-run", "only show what would change"] as const;

function onStack(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--api <url>", "the stack's address, in place of SLUICE_API")
    .option("--region <region>", "the region to sign for, when the address is a custom domain");
}

function fetching(command: Command): Command {
  return command
    .option("-o, --output <file>", "write the result here; for a split result, a folder/")
    .option("--report <file>", "write the run's report here")
    .option("--rejects <file>", "write the rows that were set aside here");
}

function waiting(command: Command): Command {
  return fetching(command)
    .option("--no-wait", "start the run, and fetch nothing")
    .option("--timeout <seconds>", "stop waiting after this long; the run goes on", wholeNumber);
}

export function addRemoteCommands(program: Command): void {
  onStack(program, "ui", "serve the playground and the console, on a local stack or the one at --api")
    .option("--port <n>", "the port on 127.0.0.1; 0 for any free one", wholeNumber, 3000)
    .option("--s3-port <n>", "the port of a local stack's S3; by default any free one", wholeNumber)
    .option("--local", "start a local stack even though SLUICE_API is set")
    .option("--no-examples", "start a local stack with no recipes")
    .option(...CONFIG)
    .action(async (flags) => (await import("../ui/ui.ts")).uiCommand(flags));

  onStack(program, "push", "store a folder's recipes and their second collections in a stack")
    .argument("[folder]", "holds <name>.yaml for each recipe; or one such file", ".")
    .option(...DRY_RUN)
    .option("--prune", "also remove the stack's recipes that are not in the folder")
    .action(async (folder, flags) => (await import("./folder/push.ts")).pushCommand(folder, flags));

  onStack(program, "pull", "copy a stack's recipes and their second collections into a folder")
    .argument("[folder]", "made if it is not there", ".")
    .option(...DRY_RUN)
    .option("--recipe <name>", "only this recipe; may be repeated", gather)
    .action(async (folder, flags) => (await import("./folder/pull.ts")).pullCommand(folder, flags));

  waiting(onStack(program, "send", "upload a file to a stored recipe; the result goes to standard output"))
    .argument("<recipe>", "a stored recipe's name")
    .argument("<file>", "a file, or - for standard input")
    .option("--path <path>", "its path in the recipe's inbox; by default the file's name")
    .action(async (recipe, file, flags) => (await import("./send.ts")).sendCommand(recipe, file, flags));

  fetching(onStack(program, "runs", "list a stack's runs, newest first, or show one and fetch its files"))
    .argument("[run]", "a run's or a job's id")
    .option("--recipe <name>", "only this recipe's")
    .addOption(new Option("--status <status>", "only these").choices(["ok", "partial", "failed", "running"]))
    .option("--limit <n>", "how many to list", wholeNumber, 20)
    .option("--json", "as JSON")
    .action(async (id, flags) => (await import("./runs.ts")).runsCommand(id, flags));

  waiting(onStack(program, "rerun", "run an upload or a job again, with its recipe as that now is"))
    .argument("<run>", "a run's or a job's id; or a recipe's name, with <path>")
    .argument("[path]", "the path of an upload in that recipe's inbox")
    .action(async (run, path, flags) => (await import("./send.ts")).rerunCommand(run, path, flags));

  onStack(program, "cancel", "stop a running job")
    .argument("<job>", "a job's id, as `sluice runs` shows it")
    .action(async (job, flags) => (await import("./runs.ts")).cancelCommand(job, flags));

  onStack(program, "smoke", "prove that a stack works, and clean up; the first thing to run after a deploy")
    .option("--timeout <seconds>", "fail the checks that have not ended by then", wholeNumber, 240)
    .option("--keep", "leave the test's recipes, files and runs in the stack")
    .addOption(new Option("--clean <id>", "only remove what an earlier test left").conflicts("keep"))
    .action(async (flags) => (await import("./smoke/smoke.ts")).smokeCommand(flags));
}
