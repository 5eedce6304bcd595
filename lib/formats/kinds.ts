// Kinds of file that Sluice does not read, so that each is refused by its name and with a way out.
import { SluiceError } from "../values/errors.ts";

const EXPORT = "Export its table as CSV or Parquet";
const UNPACK = "Unpack it, or use ZIP or gzip";

/** Tested on the file's first bytes, one character each. */
/* eslint-disable no-control-regex */
const BY_START: [start: RegExp, kind: string][] = [
  [/^BZh\d1AY/, `packed with bzip2. ${UNPACK}`],
  [/^\x28\xb5\x2f\xfd/, `packed with Zstandard. ${UNPACK}`],
  [/^\xfd7zXZ/, `packed with xz. ${UNPACK}`],
  [/^\x04\x22\x4d\x18/, `packed with LZ4. ${UNPACK}`],
  [/^7z\xbc\xaf/, `a 7-Zip archive. ${UNPACK}`],
  [/^Rar!\x1a/, `a RAR archive. ${UNPACK}`],
  [/^[^]{257}ustar(\0| {2}\0)/, "a tar archive. Unpack it, or use ZIP"],
  [/^\x1f\x8b/, "packed with gzip twice. Unpack it once"],
  [/^%PDF-/, "a PDF. Export its table as CSV or xlsx"],
  [/^\{\\rtf/, "an RTF document. Copy its table into a workbook"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF[^]{4}WEBP)/, "an image"],
  [/^(ID3[\x02-\x04]|OggS\0|fLaC\0|RIFF[^]{4}(WAVE|AVI )|\0\0[^]{2}ftyp)/, "sound, video or a photograph"],
  [/^(\x7fELF|MZ[\x90P]\0)/, "a program"],
  [/^SQLite format 3\0/, `an SQLite database. ${EXPORT}`],
  [/^[^]{8}DUCK[^]\0\0\0/, `a DuckDB database. ${EXPORT}`],
  [/^\0\x01\0\0Standard (Jet|ACE) DB/, `an Access database. ${EXPORT}`],
  [/^[\x03\x30\x83\x8b][^][\x01-\x0c][\x01-\x1f][^]{8}\0\0/, `a dBase table. ${EXPORT}`],
  [/^Obj\x01/, `an Avro file. ${EXPORT}`],
  [/^ORC[\0-\x08\x0a\x11]\0?[^ -~]/, `an ORC file. ${EXPORT}`],
  [/^(ARROW1\0|FEA1\0)/, `an Arrow or Feather file. ${EXPORT}`],
  [/^\x89HDF/, `an HDF5 file. ${EXPORT}`],
  [/^\$FL[23]@\(#\)/, `an SPSS file. ${EXPORT}`],
  [/^<stata_dta>/, `a Stata file. ${EXPORT}`],
  [/^(\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB)/, `a SAS file. ${EXPORT}`],
  [/^(RDX[23]\n|X\n\0\0\0[\x02\x03])/, `an R data file. ${EXPORT}`],
  [/^\x80[\x04\x05]\x95/, `a Python pickle. ${EXPORT}`],
  [/^PARE\x15/, "an encrypted Parquet file. Send it with no encryption"],
  [/^(-----BEGIN PGP MESSAGE|age-encryption\.org\/|Salted__)/, "encrypted. Decrypt it first"],
  [
    /^(.*\r?\n){0,8}MIME-Version: 1\.0\r?\n(.*\r?\n){0,8}Content-Type: multipart/i,
    "an e-mail or a web archive (MHTML). Save its table as CSV or xlsx",
  ],
];
/* eslint-enable no-control-regex */

/** ZIP files that are documents, by an entry that only they have. */
const BY_ENTRY: [entry: RegExp, kind: string][] = [
  [/^word\/document\d*\.xml$/, "a Word document. Copy its table into a workbook"],
  [/^ppt\/presentation\.xml$/, "a PowerPoint presentation. Copy its table into a workbook"],
  [/^Index(\/Document\.iwa|\.zip)$/, "a Numbers or Pages document. Export it as xlsx or CSV"],
  [/^META-INF\/manifest\.xml$/, "an OpenDocument file that is no spreadsheet. Copy its table into one"],
];

/** XML that describes a workbook's cells, and not records. */
const BY_ROOT: [root: RegExp, kind: string][] = [
  [
    /<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/,
    "an Excel 2003 XML workbook. Save it as xlsx",
  ],
  [/<office:document\s/, "a flat OpenDocument file. Save it as ods or xlsx"],
  [/<svg[\s>][^>]*www\.w3\.org\/2000\/svg/, "an image"],
];

export function unreadable(kind: string): SluiceError {
  return new SluiceError("unknown-format", `the file is ${kind}.`);
}

function refuseAny(kinds: readonly [RegExp, string][], texts: readonly string[]): void {
  const known = kinds.find(([pattern]) => texts.some((text) => pattern.test(text)));
  if (known) throw unreadable(known[1]);
}

export const refuseByStart = (head: Buffer): void => refuseAny(BY_START, [head.toString("latin1", 0, 1024)]);

export const refuseByEntries = (names: readonly string[]): void => refuseAny(BY_ENTRY, names);

export const refuseByRoot = (head: string): void => refuseAny(BY_ROOT, [head]);
