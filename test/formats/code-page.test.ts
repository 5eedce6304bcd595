import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { file, runItems } from "../support/run.ts";

test.each([
  ["windows-1250", "Částka; Nákup zboží; Příchozí platba"],
  ["windows-1250", "Jiří Dvořák"],
  ["windows-1250", "Győr; fizetendő összeg; Kovács"],
  ["windows-1250", "Kovačević; Đurić"],
  ["windows-1254", "Açıklama; İşlem tutarı; Doğan"],
  ["windows-1254", "Yılmaz; Işık"],
  ["windows-1252", "García; Søren; Hélène"],
  ["windows-1252", "José; Müller; François; Niño; Bjørn"],
  ["windows-1252", "Guðrún Þórsdóttir; Sigurður; Ýr"],
  ["windows-1252", "Guðmundur"],
  ["windows-1252", "città; perché; così; più; Niccolò"],
  ["windows-1252", "São João; informações; Köln"],
  ["windows-1252", "Tromsø; Bøe; Málaga; Nový"],
  ["windows-1252", "Liège; Sèvres; coût; Bogotá"],
])("text in %s is read as it was written: %s", async (encoding, text) => {
  const input = file("a.txt", iconv.encode(text, encoding));
  expect(await runItems({ input: { format: "lines" }, steps: [] }, input)).toEqual([text]);
});
