// Seeded delimited files with every kind of trouble.
import iconv from "iconv-lite";

const WORDS = [
  ...'|||  |NA|N/A|n/a|#N/A|None|NaN|null|NULL|-| NA|NA\t|None\t|Nina|no|North|=1|@a|-a|\ta|\ra|\na|a |é|é1|a,b|a;b|a"b|"|""|a\r\nb|a\rb|a\nb,c,d,e,f|12 Oak St'.split(
    "|",
  ),
  ..."cust-1|cust-22|City 7|EUR 5|kr 5|R$ 5|May 5|id001|it's|a\\b|\u00a0|\x1a|#1|Note: x|Page 1 of 2|©|x|k|0x1F|1-2|€5".split(
    "|",
  ),
  "a long cell of plain words that goes on past sixty-four bytes, and then some more: 1",
];

/** Each makes the cells of one kind of column. */
function families({ below }) {
  const oneOf = (...choices) => choices[below(choices.length)];
  const digits = (count) => Array.from({ length: count }, () => oneOf(0, 0, 1, 5, 9)).join("");
  const two = (limit) => String(below(limit)).padStart(oneOf(2, 2, 2, 2, 1), "0");
  const number = () =>
    oneOf("", "", "", "-", " ", "+") +
    oneOf("0", "7", "12", digits(3), digits(4), digits(13), digits(16), digits(34)) +
    oneOf("", "", "", ",000", ".000", " 000", "’000", "\u00a0000", ",000,000", ".000.000", ",000.000") +
    oneOf("", "", `.${digits(1)}`, `,${digits(2)}`, `.${digits(3)}`, `,${digits(3)}`, `.${digits(15)}`, ".") +
    oneOf("", "", "", "", "", " ", "x", "-1");
  const rarely = (usual, ...odd) => (below(30) === 0 ? oneOf(...odd) : usual);
  const year = () => rarely(oneOf("2024", "2026", "2000", "1900", "1230"), "0000", "24");
  const month = () => rarely(String(1 + below(12)).padStart(2, "0"), "00", "13", "2");
  const day = () => rarely(oneOf(month(), month(), "13", "15", "24", "28", "29"), "00", "30", "31", "32", "60");
  const clock = () => `${rarely(oneOf("01", "12", "13", "23", "00"), "24", "9")}:${rarely("30", "59", "60", two(100))}`;
  const fraction = () => oneOf("", `.${digits(1)}`, `.${digits(6)}`, `.123456${rarely("000", "001")}`);
  const zone = () =>
    oneOf("", "Z", `+${rarely("14", "15")}`, `-${rarely("0530", "1500", "0560")}`, `+02:${rarely("00", "60")}`);
  const name = () => oneOf("May", "Feb", "Apr", "may");
  return [
    number,
    () => oneOf(...WORDS),
    () => oneOf(...WORDS),
    () => oneOf(number(), ...WORDS),
    () => rarely(String(below(2000)), "", "NA", "007", "1.5", "x"),
    () => rarely(`${below(999)}.${digits(oneOf(2, 3))}`, "", "1,5"),
    () => rarely(`${below(999)},${digits(3)}`, "1,5", "0,500", "01,500"),
    () => `1${digits(7)}.${digits(6)}${rarely("000", "001", "100")}`,
    () => rarely(`cust-${below(200)}`, "", "Cust 1", " cust-1", "cust", "7", "NULL"),
    () => rarely(`${year()}-${month()}-${day()}`, "", "NA"),
    () => `${year()}-${month()}-${day()}T${clock()}:${rarely("00", "60")}${fraction()}${zone()}`,
    () => `${day()}/${month()}/${year()}`,
    () => rarely("05/05/2026", "05/06/2026"),
    () => `${month()}/${day()}/${oneOf("00", "24", "29", "99")} ${clock()}`,
    () => `${day()}.${month()}.${year()} ${rarely("11", "00", "13")}:30 PM`,
    () => `${name()} ${day()}, ${year()}`,
    () => `${year()}${month()}${day()}`,
  ];
}

const CODE_PAGE = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");

/** The text, its bytes, and how to read them less the path. */
export function troubledFile(random) {
  const { below } = random;
  const oneOf = (...choices) => choices[below(choices.length)];
  const kinds = families(random);
  const columns = Array.from({ length: 1 + below(5) }, () => oneOf(...kinds));
  const dialect = {
    delimiter: oneOf(",", ",", ",", ";", "\t", "|", " ", "::"),
    quote: oneOf('"', '"', '"', '"', "'", ""),
    backslash: below(10) === 0,
    comment: oneOf(undefined, undefined, undefined, "#", "cust-1"),
  };
  const { delimiter, quote } = dialect;
  dialect.spaced = delimiter !== " " && below(10) === 0;
  const quoteRate = oneOf(1, 4, 1000);
  const written = (cell) => {
    const needsQuotes = /[\r\n]/.test(cell) || cell.includes(delimiter) || cell.includes(quote);
    return quote && (needsQuotes || below(quoteRate) === 0)
      ? quote + cell.replaceAll(quote, quote + quote) + quote
      : cell;
  };
  const names = columns.map((_, column) => oneOf(`name${column}`, `name${column}`, `cust ${column}`, `é${column}`, ""));
  const joined = (cells) => cells.join(dialect.spaced ? `${delimiter} ` : delimiter);
  const sound = () => columns.map((cell) => written(cell()));
  const spliced = (text, ...marks) => {
    const at = below(text.length + 1);
    return text.slice(0, at) + oneOf(...marks) + text.slice(at + below(2));
  };
  const troubles = [
    () => "",
    () => joined(columns.map(() => oneOf("", " ", "\u3000"))),
    () => joined(sound().slice(0, -1)),
    () => joined(sound().slice(1)),
    () => joined([...sound(), oneOf("", "x")]),
    () => joined(names.map(oneOf(written, (name) => ` ${name}`))),
    () => joined([...names, "more"]),
    () => joined(columns.map((_, column) => (column === 0 ? oneOf("Source: x", "Title", "A title") : ""))),
    () => joined(columns.map(() => oneOf("other", "names"))),
    () => `\n${joined(columns.map(() => oneOf("other", "names")))}`,
    () => quote + joined(sound()),
    () => spliced(joined(sound()), '"', '"', "'", "\\", "\r", " ", delimiter, "\0"),
  ];
  const troubleRate = oneOf(3, 10, 40, 1000);
  const endings = oneOf(["\n"], ["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]);
  const isInFile = below(8) > 0;
  const lines = Array.from({ length: below(oneOf(8, 60, 200)) }, () =>
    below(troubleRate) === 0 ? oneOf(...troubles)() : joined(sound()),
  );
  const ended = [...(isInFile ? [joined(names)] : []), ...lines].map((line) => line + oneOf(...endings)).join("");
  const given = below(4) === 0 ? ended.slice(0, Math.max(0, ended.length - below(6))) : ended;
  const codePage = below(4) === 0 ? CODE_PAGE : undefined;
  const bytes = iconv.encode(given, codePage ? "windows-1252" : "utf8");
  const options = {
    comment: dialect.comment,
    quote: below(4) === 0 ? quote : undefined,
    totals: oneOf("keep", "keep", "keep", "skip"),
    dateFormat: oneOf(...Array(8), "%Y%m%d", "%m/%d/%y %H:%M", "%Y-%d-%m", "%d/%m/%Y"),
  };
  const heading = { cells: names, isInFile, skip: Number(isInFile), titles: 0 };
  const text = iconv.decode(bytes, codePage ? "windows-1252" : "utf8");
  return { text, bytes, settings: { text: { start: 0, codePage }, dialect, heading, options } };
}
