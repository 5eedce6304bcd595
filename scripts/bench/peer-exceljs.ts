// ExcelJS's streaming reader and writer, each with the least that turns a workbook into CSV or back.
import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import ExcelJS from "exceljs";

const [input = "", output = "", texts] = process.argv.slice(2);

/** The columns of `orders` in data.ts that are not text. */
const NUMBERS = [0, 4, 5];
const PRICE = 5;
const DAY = 6;

async function read(): Promise<void> {
  // Without the styles it cannot tell a date from a number.
  const book = new ExcelJS.stream.xlsx.WorkbookReader(input, { sharedStrings: "cache", styles: "cache" });
  const file = createWriteStream(output);
  let block = "";
  for await (const sheet of book) {
    for await (const row of sheet) {
      const cells = (row.values as unknown[]).slice(1);
      block += `${cells.map((cell) => (cell instanceof Date ? cell.toISOString().slice(0, 10) : cell)).join(",")}\n`;
      if (block.length < 1 << 16) continue;
      file.write(block);
      block = "";
    }
  }
  await once(file.end(block), "finish");
}

async function write(): Promise<void> {
  const useSharedStrings = texts === "shared";
  const book = new ExcelJS.stream.xlsx.WorkbookWriter({ filename: output, useStyles: true, useSharedStrings });
  const sheet = book.addWorksheet("Result");
  sheet.getColumn(PRICE + 1).numFmt = "0.00";
  sheet.getColumn(DAY + 1).numFmt = "yyyy-mm-dd";
  let isHeader = true;
  for await (const line of createInterface({ input: createReadStream(input) })) {
    const cells: (string | number | Date)[] = line.split(",");
    if (!isHeader) {
      for (const column of NUMBERS) cells[column] = Number(cells[column]);
      cells[DAY] = new Date(cells[DAY] as string);
    }
    isHeader = false;
    sheet.addRow(cells).commit();
  }
  await book.commit();
}

await (input.endsWith(".xlsx") ? read() : write());
