import { assert } from "./assert.ts";
import { filter } from "./filter.ts";
import { reindex } from "./reindex.ts";
import { slice } from "./slice.ts";
import { sql } from "./sql.ts";
import { top } from "./top.ts";
import { validate } from "./validate.ts";

export const rowsSteps = [filter, slice, validate, assert, top, reindex, sql] as const;
