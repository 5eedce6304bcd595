// The types of several files that are read as one. Each file keeps what its own cells prove, so that `1.5` in one and
// `2,25` in the next are both numbers. What a file leaves open is settled by the files that are like it.
import type { Member } from "../../formats/inputs.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { CellType } from "../../values/cell-type.ts";
import {
  agreedTypes,
  counterparts,
  isSameDialect,
  mergeSurveys,
  type Survey,
  surveyOf,
  type Trait,
  untypedOf,
} from "../batch/survey.ts";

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

/** For a number that no file settles: the comma where semicolons part the cells, and else the point. */
function customaryType(survey: Survey, name: string, options: InputOptions): CellType {
  const decimal = survey.delimiter === ";" ? "," : ".";
  return agreedTypes(survey, { ...options, decimal }).get(name) as CellType;
}

/** What the files together say of one column of one of them. */
interface Verdict {
  readonly name: string;
  /** By the file's own cells, by those of the files in its dialect, and by those of them all. */
  readonly own: CellType;
  readonly alike: CellType;
  readonly agreed: CellType;
  readonly traits: readonly Trait[];
}

function verdictsOn(survey: Survey, all: Survey, options: InputOptions): Verdict[] {
  const agreed = agreedTypes(all, options);
  const alike = agreedTypes(all.dialects?.find((each) => isSameDialect(each, survey)) ?? all, options);
  const traits = new Map(all.traits);
  const own = [...agreedTypes(survey, options)];
  const names = own.map(([name]) => name);
  const lookUp = <Value>(known: ReadonlyMap<string, Value>): (Value | undefined)[] =>
    counterparts(names, [...known.keys()]).map((name) => (name === undefined ? undefined : known.get(name)));
  const agreedOf = lookUp(agreed);
  const alikeOf = lookUp(alike);
  const traitsOf = lookUp(traits);
  return own.map(([name, type], index) => ({
    name,
    own: type,
    alike: alikeOf[index] ?? type,
    agreed: agreedOf[index] ?? type,
    // A column that was not surveyed, as it is declared, has nothing to settle.
    traits: (agreedOf[index] && traitsOf[index]) ?? ["text"],
  }));
}

type Warn = FormatContext["warn"];

/** The type of a column that its own file leaves in doubt. */
function settled(survey: Survey, verdict: Verdict, options: InputOptions, warn: Warn): CellType {
  const { name, own, alike, traits } = verdict;
  if (alike.kind === (own.kind === "date" ? "date" : "number") && !isInDoubt(alike)) return alike;
  const doubt = `in ${JSON.stringify(name)}, ${JSON.stringify(doubtIn(own))}`;
  if (own.kind === "date") {
    const what = `${doubt} could be day or month first, and no file like it shows which`;
    warn("ambiguous-date", `${what}. Set input.dateFormat.`);
    return own;
  }
  if (!traits.includes("number")) return own;
  const mark = survey.delimiter === ";" ? "comma" : "point";
  const what = `${doubt} can be read in two ways. It was read with a decimal ${mark}, as is usual in such a file.`;
  warn("ambiguous-number", what);
  return customaryType(survey, name, options);
}

export interface Agreement {
  readonly members: Member[];
  /** Whether some column was left as text, as its decimal mark is in doubt in every file. */
  readonly isMarkInDoubt: boolean;
}

/** A stacked table finds this out itself, but a batch's files never meet as tables. */
function warnOfOrders({ name, traits }: Verdict, warn: Warn): void {
  if (!traits.includes("day") || !traits.includes("month") || traits.includes("text")) return;
  const what = `${JSON.stringify(name)} has dates with the day first in some files and the month first in others`;
  const advice = "Steps read each rightly, but only a cast to date or output.dateFormat gives them one spelling.";
  warn("mixed-date-order", `${what}. ${advice}`);
}

/** `batch` is the survey of all the files of a batch, of which the members are one. */
export function agreeOnTypes(
  members: readonly Member[],
  options: InputOptions,
  context: Pick<FormatContext, "warn">,
  batch?: Survey,
): Agreement {
  const surveys = members.map(({ source }) => surveyOf(source, options));
  const all = batch ?? surveys.reduce(mergeSurveys);
  let isMarkInDoubt = false;
  const retyped = members.map((member, index) => {
    const survey = surveys[index] as Survey;
    const named = members.length > 1 ? `${member.name}: ` : "";
    const warn: Warn = (code, message) => context.warn(code, named + message);
    const verdicts = verdictsOn(survey, all, options);
    const chosen = verdicts.map((verdict) => {
      const { own, agreed, traits } = verdict;
      if (batch) warnOfOrders(verdict, warn);
      const hasText = traits.includes("text");
      if (!isInDoubt(own) || hasText) return typeFor(own, agreed, hasText);
      const type = settled(survey, verdict, options, warn);
      isMarkInDoubt ||= type.kind === "text";
      // The parts of a batch keep a column's type only if they all have the very same.
      const isSharedDoubt = batch && isInDoubt(type) && isInDoubt(agreed) && type.kind === agreed.kind;
      return isSharedDoubt ? agreed : type;
    });
    const isUnchanged = JSON.stringify(chosen) === JSON.stringify(verdicts.map(({ own }) => own));
    const source = isUnchanged ? undefined : untypedOf(member.source)?.retyped(chosen);
    return source ? { ...member, source: { ...source, info: member.source.info } } : member;
  });
  return { members: retyped, isMarkInDoubt };
}
