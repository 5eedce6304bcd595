import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { file, runItems } from "../support/run.ts";

const bytes = (text) => Buffer.from(text, "latin1");

test.each([
  ["PDF", "%PDF-1.7\n"],
  ["SQLite", "SQLite format 3\0\x10\0"],
  ["Avro", "Obj\x01\x04"],
  ["Arrow", "ARROW1\0\0"],
  ["RTF", "{\\rtf1 x}"],
  ["7-Zip", bytes("7z\xbc\xaf\x27\x1c")],
  ["tar archive", gzipSync(`${"a.csv".padEnd(257, "\0")}ustar\x0000`)],
  ["encrypted", "-----BEGIN PGP MESSAGE-----\n"],
  ["MHTML", "MIME-Version: 1.0\nContent-Type: multipart/related\n"],
  ["Excel 2003 XML", '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>'],
])("%s is refused by name", async (kind, content) => {
  await expect(runItems([], file("data.csv", content))).rejects.toThrow(kind);
});

test.each(["ORC", "Obj", "BZh", "Rar!", "ID3", "RIFF", "MZ", "PARE", "PK"])(
  "a header that starts with %s is text",
  async (name) => {
    expect(await runItems([], file("data", `${name}\tn\nx\t1\n`))).toEqual([{ [name]: "x", n: 1 }]);
  },
);
