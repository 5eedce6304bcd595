// The types of several files that are read as one. Each file keeps what its own cells prove, so that `1.5` in one and
// `2,25` in the next are both numbers. What a file leaves open is settled by the files that are like it.
import type { Member } from "../../formats/inputs.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { FormatContext } from "../../formats/source.ts";
import type { CellType } from "../../values/cell-type.ts";
import { matchName } from "../../values/record.ts";
import { agreedTypes, counterparts, mergeSurveys, type Survey, surveyOf, untypedOf } from "../batch/survey.ts";

/** A column of one file: its own name and type, and the name that all the files know it by. */
interface Column {
  readonly name: string;
  readonly type: CellType;
  readonly field: string;
}

const doubtIn = (type: CellType): string | undefined => ("ambiguous" in type ? type.ambiguous : undefined);
const isInDoubt = (type: CellType): boolean => doubtIn(type) !== undefined;

function isProven(type: CellType): boolean {
  return type.kind === "number" ? type.scale > 0 || type.thousands !== "" : type.kind === "date" && !isInDoubt(type);
}

function typeFor(own: CellType, agreed: CellType, hasText: boolean): CellType {
  if (own.kind === "number" && agreed.kind === "number")
    return isProven(own) && own.decimal !== agreed.decimal ? own : agreed;
  if (own.kind === "date" && agreed.kind === "date")
    return isProven(own) && own.format !== agreed.format ? own : agreed;
  const areFilesAtOdds = agreed.kind === "text" && !hasText;
  return areFilesAtOdds ? own : agreed;
}

function typesOf(surveys: readonly Survey[], options: InputOptions): Map<string, CellType> {
  return agreedTypes(surveys.reduce(mergeSurveys), options);
}

/** Files with another delimiter come from another program, and prove nothing about this one's. */
const dialectOf = ({ format, delimiter }: Survey): string => `${format} ${delimiter}`;

/** For a number that no file settles: the comma where semicolons part the cells, and else the point. */
function customaryType(survey: Survey, name: string, options: InputOptions): CellType {
  const decimal = survey.delimiter === ";" ? "," : ".";
  return agreedTypes(survey, { ...options, decimal }).get(name) as CellType;
}

export interface Agreement {
  readonly members: Member[];
  /** Whether some column was left as text, as its decimal mark is in doubt in every file. */
  readonly isMarkInDoubt: boolean;
}

export function agreeOnTypes(members: readonly Member[], options: InputOptions, { warn }: FormatContext): Agreement {
  const surveys = members.map(({ source }) => surveyOf(source, []));
  const agreed = typesOf(surveys, options);
  const byDialect = new Map(
    Array.from(new Set(surveys.map(dialectOf)), (dialect) => [
      dialect,
      typesOf(
        surveys.filter((each) => dialectOf(each) === dialect),
        options,
      ),
    ]),
  );
  const files = surveys.map((survey) => {
    const own = [...agreedTypes(survey, options)];
    const shared = counterparts(
      own.map(([name]) => name),
      [...agreed.keys()],
    );
    return own.map(([name, type], index) => ({ name, type, field: shared[index] ?? name }));
  });
  const fieldsWith = (test: (type: CellType) => boolean): Set<string> =>
    new Set(files.flat().flatMap(({ type, field }) => (test(type) ? [field] : [])));
  const withText = fieldsWith((type) => type.kind === "text" && !isInDoubt(type));
  const withNumbers = fieldsWith((type) => type.kind === "number");
  let isMarkInDoubt = false;

  const settled = (member: Member, survey: Survey, { name, type, field }: Column): CellType => {
    const alike = byDialect.get(dialectOf(survey)) as Map<string, CellType>;
    const proven = alike.get(matchName(name, [...alike.keys()]) ?? name) ?? type;
    if (proven.kind === (type.kind === "date" ? "date" : "number") && !isInDoubt(proven)) return proven;
    const doubt = `${member.name}: in ${JSON.stringify(name)}, ${JSON.stringify(doubtIn(type))}`;
    if (type.kind === "date") {
      warn(
        "ambiguous-date",
        `${doubt} could be day or month first, and no file like it shows which. Set input.dateFormat.`,
      );
      return type;
    }
    isMarkInDoubt ||= !withNumbers.has(field);
    if (!withNumbers.has(field)) return type;
    const mark = survey.delimiter === ";" ? "comma" : "point";
    warn(
      "ambiguous-number",
      `${doubt} can be read in two ways. It was read with a decimal ${mark}, as is usual in such a file.`,
    );
    return customaryType(survey, name, options);
  };

  const retyped = members.map((member, index) => {
    const columns = files[index] as Column[];
    const chosen = columns.map((column) => {
      const { type, field } = column;
      const isOpen = isInDoubt(type) && !withText.has(field);
      return isOpen
        ? settled(member, surveys[index] as Survey, column)
        : typeFor(type, agreed.get(field) ?? type, withText.has(field));
    });
    const isUnchanged = JSON.stringify(chosen) === JSON.stringify(columns.map(({ type }) => type));
    return isUnchanged ? member : { ...member, source: untypedOf(member.source)?.retyped(chosen) ?? member.source };
  });
  return { members: retyped, isMarkInDoubt };
}
