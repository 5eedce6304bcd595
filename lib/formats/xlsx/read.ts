import type { InputOptions } from "../options.ts";
import type { DocumentSource, FormatContext } from "../source.ts";
import { readAt } from "../text/blocks.ts";
import { workbookKindOf } from "../workbook/kind.ts";
import { openWorkbook, type SheetToRead } from "../workbook/read.ts";

export async function readWorkbook(path: string, options: InputOptions, context: FormatContext): Promise<DocumentSource> {
  const kind = await workbookKindOf(path, readAt(path, 0, 1024), "xlsx", context.tick);
  const [sheet] = await openWorkbook(path, kind ?? "xlsx", options, context);
  return (sheet as SheetToRead).read(context);
}
