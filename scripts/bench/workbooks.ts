// A workbook to CSV and back, against ExcelJS's streaming reader and writer.
import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { digestOf } from "./agree.ts";
import { benchPath, orders } from "./data.ts";
import { type Command, inTurn, type Measured, script, shown, sluice, table, timeProcess, times } from "./measure.ts";

const SHEET_ROWS = Number(process.env.BENCH_SHEET_ROWS ?? 300_000);

function excelJs(input: string, result: string, ...flags: string[]): Command {
  return { argv: [...script("peer-exceljs"), input, result, ...flags], result };
}

/** With shared texts, as spreadsheets save it. */
async function savedWorkbook(csv: string): Promise<string> {
  const path = benchPath(`${SHEET_ROWS}-orders.xlsx`);
  if (existsSync(path)) return path;
  await timeProcess(excelJs(csv, `${path}.part`, "shared"));
  renameSync(`${path}.part`, path);
  return path;
}

async function checkRows(path: string, expected: string): Promise<void> {
  const digest = await digestOf(path, ["id"]);
  if (digest !== expected) throw new Error(`${path} does not hold the input's rows:\n${digest}\n${expected}`);
}

export async function workbooks(): Promise<void> {
  const csv = orders("csv", SHEET_ROWS);
  const workbook = await savedWorkbook(csv);
  const expected = await digestOf(csv, ["id"]);
  const title = `A workbook of ${SHEET_ROWS.toLocaleString("en-US")} rows`;
  const row = table(title, ["Job", "Sluice", "ExcelJS", "Their time ÷ ours"]);

  async function compare(job: string, input: string, extension: string): Promise<[ours: string, theirs: string]> {
    const ourOutput = benchPath(`out-Sluice.${extension}`);
    const theirOutput = benchPath(`out-ExcelJS.${extension}`);
    const commands = [sluice([], input, ourOutput), excelJs(input, theirOutput)];
    const [ours, theirs] = (await inTurn(commands.map((command) => () => timeProcess(command)))) as [
      Measured,
      Measured,
    ];
    row([job, shown(ours), shown(theirs), times(theirs.seconds / ours.seconds)]);
    return [ourOutput, theirOutput];
  }

  const read = await compare("xlsx to CSV", workbook, "csv");
  for (const output of read) await checkRows(output, expected);
  const written = await compare("CSV to xlsx", csv, "xlsx");
  for (const output of written) {
    await timeProcess(sluice([], output, read[0]));
    await checkRows(read[0], expected);
  }
  const [ourSize, theirSize] = written.map((path) => `${(statSync(path).size / 1024 ** 2).toFixed(1)} MB`);
  console.log(`\nThe written workbooks have ${ourSize} (Sluice) and ${theirSize} (ExcelJS).`);
  for (const output of [...read, ...written]) rmSync(output);
}
