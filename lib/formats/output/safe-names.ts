// Names for the files of `output.split`, which must be safe on any system and in any bucket whatever the data holds.

/** Leaves room for a number and an extension in the 255 bytes that file systems allow. */
const MOST_BYTES = 120;
/** Separators, what Windows forbids, and characters that cannot be seen or that turn the text round. */
const UNSAFE = /[/\\:*?"<>|\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\s*(\.|$))/i;

function shortened(name: string): string {
  let short = "";
  for (const letter of name) {
    if (Buffer.byteLength(short + letter) > MOST_BYTES) break;
    short += letter;
  }
  return short;
}

function safeName(value: string): string {
  const plain = shortened(value.normalize().replace(UNSAFE, "_").trim());
  // A dot in front would hide the file, and Windows drops a dot or a space at the end.
  const shown = plain.replace(/^[.~]+|[. ]+$/g, (run) => "_".repeat(run.length));
  return shown.replace(DEVICE, "$1_") || "_empty";
}

/** Many file systems take names that differ only in case for one. */
const folded = (name: string): string => name.toUpperCase().toLowerCase().normalize();

/**
 * A distinct name for each of some distinct values. A value that is safe keeps its name before any that was changed,
 * and ties go by the values, so that names do not depend on the order of the rows.
 */
export function safeNames(values: readonly string[]): string[] {
  const wanted = values.map((value, index) => ({ value, index, name: safeName(value) }));
  const rank = ({ value, name }: (typeof wanted)[number]): number => Number(value !== name);
  wanted.sort((a, b) => rank(a) - rank(b) || Number(a.value > b.value) - Number(a.value < b.value));
  const reserved = new Set(wanted.map(({ name }) => folded(name)));
  const taken = new Set<string>();
  const names: string[] = [];
  for (const { index, name } of wanted) {
    let own = name;
    const isFree = (): boolean => !taken.has(folded(own)) && (own === name || !reserved.has(folded(own)));
    for (let number = 2; !isFree(); number++) own = `${name}_${number}`;
    taken.add(folded(own));
    names[index] = own;
  }
  return names;
}
