// The types of several files that are read as one. Each file keeps what its own cells prove, so that `1.5` in one and
// `2,25` in the next are both numbers. What a file leaves open is settled by them all, as if they were one file.
import type { InputOptions } from "../../formats/options.ts";
import type { Source } from "../../formats/source.ts";
import type { CellType } from "../../values/cell-type.ts";
import { agreedTypes, counterparts, mergeSurveys, surveyOf, untypedOf } from "../survey.ts";

const isInDoubt = (type: CellType): boolean =>
  (type.kind === "text" || type.kind === "date") && type.ambiguous !== undefined;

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

/** The sources, retyped; and whether some column's decimal mark is still in doubt. */
export function agreeOnTypes(sources: readonly Source[], options: InputOptions): [Source[], isMarkInDoubt: boolean] {
  const surveys = sources.map((source) => surveyOf(source, []));
  const agreed = agreedTypes(surveys.reduce(mergeSurveys), options);
  const files = surveys.map((survey) => {
    const own = agreedTypes(survey, options);
    return { types: [...own.values()], names: counterparts([...own.keys()], [...agreed.keys()]) };
  });
  const withText = new Set(
    files.flatMap(({ types, names }) => names.filter((_, at) => types[at]?.kind === "text" && !isInDoubt(types[at]))),
  );
  let isMarkInDoubt = false;
  const retyped = sources.map((source, index) => {
    const { types, names } = files[index] as (typeof files)[number];
    const chosen = types.map((own, at) => typeFor(own, agreed.get(names[at] ?? "") ?? own, withText.has(names[at])));
    isMarkInDoubt ||= chosen.some((type) => type.kind === "text" && isInDoubt(type));
    const isUnchanged = JSON.stringify(chosen) === JSON.stringify(types);
    return isUnchanged ? source : (untypedOf(source)?.retyped(chosen) ?? source);
  });
  return [retyped, isMarkInDoubt];
}
