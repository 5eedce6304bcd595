import { copyFileSync, linkSync, mkdirSync, mkdtempSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { type Random, seededRandom } from "../algorithms/random.ts";
import type { FormatContext } from "../formats/context.ts";
import { TextWriter } from "../formats/files/line-file.ts";
import type { InputFile } from "../formats/source.ts";
import { withStepKeys } from "../recipe/fixes.ts";
import { mostRejects } from "../recipe/max-rejects.ts";
import type { Recipe } from "../recipe/recipe.ts";
import type { ValueOptions } from "../schema/declare.ts";
import type { DecimalMark } from "../schema/numbers.ts";
import { SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { toJson } from "../values/json-write.ts";
import type { WarningCode } from "../values/problems/codes.ts";
import { actionFor, MOST_WARNINGS } from "../values/problems/policy.ts";
import { identityOf, printProblem, type Problem, type ProblemData, type Warn } from "../values/problems/problem.ts";
import type { InputInfo, Reject, SchemaColumn, Threshold } from "../values/report.ts";
import { Budget, defaultMemoryMb } from "./budget.ts";
import type { Session } from "./database/session.ts";
import { labelled } from "./labels.ts";
import { expectedFields } from "./read/expected-fields.ts";
import type { RunSetting } from "./request.ts";

const newSeed = (): number => Math.floor(Math.random() * 2 ** 32);

/** One run's temporary files, row counts, warnings, rejects and database. */
export class Workspace implements FormatContext {
  readonly recipe: Recipe;
  readonly setting: RunSetting;
  readonly budget: Budget;
  readonly tick: () => void;
  readonly expects: (field: string) => boolean;
  readonly folder: string;
  readonly valueOptions: ValueOptions;
  readonly rows = { in: 0, out: 0, rejected: 0, skipped: 0 };
  /** By code and message, so that each is reported once. */
  readonly warnings = new Map<string, ProblemData & { readonly message: string }>();
  readonly thresholds: Threshold[] = [];
  input: InputInfo | undefined;
  schema: readonly SchemaColumn[] | undefined;
  /** The decimal mark of each file that has been read, the input's first. It is undefined where a file shows none. */
  readonly decimalMarks: (DecimalMark | undefined)[] = [];
  /** The recipe's seed, or else the one that was drawn when a step first needed random numbers. */
  seed: number | undefined;
  rejectsPath: string | undefined;
  /** The names of the files that were read beside the input. */
  readonly usedFiles = new Set<string>();
  #rejects: TextWriter | undefined;
  #random: Random | undefined;
  #session: Promise<Session> | undefined;
  #files = 0;
  #stage = "";

  constructor(recipe: Recipe, setting: RunSetting) {
    this.recipe = recipe;
    this.setting = setting;
    this.valueOptions = recipe.input;
    this.budget = new Budget(setting.memoryMb ?? defaultMemoryMb(), setting.deadline);
    this.tick = this.budget.tick;
    this.budget.onBusy = this.progress;
    this.expects = expectedFields(recipe);
    this.seed = recipe.seed;
    // A folder of its own, so that runs may share the caller's and SQL cannot read the caller's files.
    mkdirSync(setting.folder, { recursive: true });
    this.folder = realpathSync(mkdtempSync(join(setting.folder, "run-")));
    for (const { code, message } of recipe.warnings) this.warn(code as WarningCode, message);
  }

  readonly tempPath = (extension: string): string =>
    join(this.folder, `${this.#files++}.${extension.replace(/^\./, "")}`);

  readonly warn: Warn = (code, text, details) => {
    if (actionFor(code, this.recipe.onWarning) === "ignore") return;
    const printed = (data: ProblemData): ProblemData & Problem => ({ ...data, message: printProblem(data).message });
    const given = printed(withStepKeys({ ...details, code, text }, this.recipe));
    const hasRoom = this.warnings.size < MOST_WARNINGS || this.warnings.has(identityOf(given));
    const warning = hasRoom ? given : printed({ code, text: "there are more warnings of this kind" });
    this.warnings.set(identityOf(warning), warning);
  };

  readonly reject = (reject: Reject): void => {
    const { partition } = this.setting;
    if (partition?.admits(reject) === false) return;
    const { source, line, position, step, reason, fields, collection, item } = reject;
    const row = reject.row === undefined ? undefined : reject.row + (partition?.firstRow ?? 0);
    this.#rejects ??= new TextWriter((this.rejectsPath = this.tempPath("ndjson")));
    const location = { source, line, position: line === undefined ? position : undefined };
    const trace = this.recipe.output.rejects ? { row, collection } : {};
    const head = JSON.stringify({ ...location, ...trace, step, reason, fields });
    this.#rejects.write(`${head.slice(0, -1)},"item":${toJson(item as Item)}}\n`);
    const maxRejects = mostRejects(this.recipe.maxRejects);
    if (++this.rows.rejected <= maxRejects) return;
    const message = `more rows were rejected than maxRejects (${maxRejects}) allows. The last: ${reason}`;
    throw labelled(undefined, new SluiceError("too-many-rejects", message, { count: this.rows.rejected }));
  };

  readonly random = (): Random => (this.#random ??= seededRandom((this.seed ??= newSeed())));

  readonly progress = (fraction?: number): void => this.setting.onProgress?.(this.#stage, fraction);

  begin(stage: string): void {
    this.#stage = stage;
    this.setting.partition?.nextTurn();
    this.progress();
  }

  /** The file as one inside the folder, where DuckDB may read it. */
  adopt({ path, name }: InputFile): InputFile {
    const inside = this.tempPath("input");
    try {
      linkSync(realpathSync(path), inside);
    } catch {
      copyFileSync(path, inside);
    }
    return { path: inside, name };
  }

  /** DuckDB is loaded on first use. */
  session(): Promise<Session> {
    return (this.#session ??= import("./database/session.ts").then(({ openSession }) => openSession(this)));
  }

  /** The whole file of rejects, if there are any. No row may be rejected afterwards. */
  endRejects(): string | undefined {
    this.#rejects?.close();
    this.#rejects = undefined;
    return this.rejectsPath;
  }

  /** Gather the warnings that SQL raised, and release everything but the files. */
  async close(): Promise<void> {
    this.endRejects();
    await (await this.#session?.catch(() => undefined))?.close();
  }
}
