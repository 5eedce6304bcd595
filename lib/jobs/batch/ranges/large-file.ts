// Which objects are cut into ranges, and how the engine reads one.
import { planRanges } from "../../../engine/ranges/stages.ts";
import type { LargeFile } from "../../../engine/ranges/window.ts";
import type { Recipe } from "../../../recipe/recipe.ts";
import type { ObjectVersion } from "../../../storage/bucket.ts";
import { fileNameOf } from "../../../storage/keys.ts";
import { downloadRange } from "../../../storage/transfer.ts";
import { CANNOT_CUT } from "../../../table/parts/parts.ts";
import { limits } from "../../../values/limits.ts";
import { failedReport, type Report } from "../../../values/report.ts";
import { settingFor } from "../../run/inputs.ts";
import type { Invocation, Services } from "../../services.ts";

/** Every range is read from this one version. */
export interface LargeObject {
  readonly source: ObjectVersion;
  readonly bytes: number;
}

export function isLarge({ cutting }: Services, bytes: number): boolean {
  return bytes > Math.min(cutting.fromBytes, limits.inputBytes);
}

export function largeFileOf({ bucket }: Services, { source, bytes }: LargeObject): LargeFile {
  return {
    name: fileNameOf(source.key),
    bytes,
    append: (path, from, to) => downloadRange(bucket, source, path, from, to),
  };
}

export function planCut(
  invocation: Invocation,
  recipe: Recipe,
  object: LargeObject,
  folder: string,
): ReturnType<typeof planRanges> {
  return planRanges(
    recipe,
    settingFor(invocation, folder),
    largeFileOf(invocation, object),
    invocation.cutting.partBytes,
  );
}

/** The report of a file that cannot run in ranges; undefined if one function may take it whole. */
export function refusalOf(
  { bytes }: Pick<LargeObject, "bytes">,
  error: NonNullable<Report["error"]>,
): Report | undefined {
  if (bytes <= limits.inputBytes) return undefined;
  if (error.code !== CANNOT_CUT) return failedReport(error);
  const size = `the file has ${bytes.toLocaleString("en-US")} bytes, and one function takes ${limits.inputBytes.toLocaleString("en-US")}`;
  return failedReport({ code: CANNOT_CUT, message: `${size}. It cannot run in parts: ${error.message}` });
}
