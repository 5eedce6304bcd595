import { raw, type Sql, sql, type SqlPart } from "./fragment.ts";

export type TypeKind =
  "integer" | "decimal" | "float" | "text" | "boolean" | "date" | "json" | "list" | "struct" | "map" | "null" | "other";

/** A DuckDB type. `date` covers timestamps too. */
export interface SqlType {
  readonly kind: TypeKind;
  /** As SQL spells it. */
  readonly name: string;
  /** For exact numbers: no value has more digits before the point than this, which may be fewer than the type holds. */
  readonly digits?: number;
  readonly scale?: number;
  /** A list's elements, or a map's values. */
  readonly element?: SqlType;
  readonly fields?: readonly (readonly [name: string, type: SqlType])[];
  /** For a timestamp: it came from a time with a zone, and is held in UTC. */
  readonly isInstant?: boolean;
  /** For an interval: it has no hours, minutes or seconds. */
  readonly isWholeDays?: boolean;
}

/** A SQL expression, safe to put beside any operator, and its type. */
export interface Value {
  readonly sql: Sql;
  readonly type: SqlType;
}

export const TEXT: SqlType = { kind: "text", name: "VARCHAR" };
export const BOOLEAN: SqlType = { kind: "boolean", name: "BOOLEAN" };
export const DOUBLE: SqlType = { kind: "float", name: "DOUBLE" };
export const DATE: SqlType = { kind: "date", name: "DATE" };
export const TIMESTAMP: SqlType = { kind: "date", name: "TIMESTAMP" };
export const TIMESTAMP_NS: SqlType = { kind: "date", name: "TIMESTAMP_NS" };
export const TIMESTAMP_TZ: SqlType = { kind: "date", name: "TIMESTAMP WITH TIME ZONE" };
export const JSON_TYPE: SqlType = { kind: "json", name: "JSON" };
/** The type of a bare `null`, which fits anywhere. */
export const NULL: SqlType = { kind: "null", name: "INTEGER" };

export const MAX_DIGITS = 38;

/** The narrowest type that holds such numbers exactly; past 38 digits, the widest, which fails on overflow. */
export function exactType(digits: number, scale = 0): SqlType {
  if (scale === 0) {
    return { kind: "integer", name: digits <= 9 ? "INTEGER" : digits <= 18 ? "BIGINT" : "HUGEINT", digits, scale };
  }
  const width = digits + scale < 18 ? 18 : MAX_DIGITS;
  return { kind: "decimal", name: `DECIMAL(${width},${scale})`, digits, scale };
}

/** An exact type where there is one that wide, else floating point. */
export function numberType(digits: number, scale: number): SqlType {
  return digits + scale <= MAX_DIGITS ? exactType(digits, scale) : DOUBLE;
}

export const COUNT: SqlType = exactType(18);

export function listType(element: SqlType): SqlType {
  return { kind: "list", name: `${element.name}[]`, element };
}

export function isExact(type: SqlType): boolean {
  return type.kind === "integer" || type.kind === "decimal";
}

export function isNumeric(type: SqlType): boolean {
  return isExact(type) || type.kind === "float";
}

/** A type that holds the numbers of all of these. */
export function commonNumberType(types: readonly SqlType[]): SqlType {
  if (!types.every(isExact)) return DOUBLE;
  const most = (key: "digits" | "scale"): number => types.reduce((max, type) => Math.max(max, type[key] ?? 0), 0);
  return exactType(most("digits"), most("scale"));
}

/** Whether the type holds its numbers with no risk of overflow. */
export function fitsExactly(type: SqlType): boolean {
  return isExact(type) && (type.digits ?? 0) + (type.scale ?? 0) <= MAX_DIGITS;
}

/** A type that holds the days and times of all of these. */
export function commonDateType(types: readonly SqlType[]): SqlType {
  const has = ({ name }: SqlType): boolean => types.some((type) => type.name === name);
  if (types.every(({ name }) => name === DATE.name)) return DATE;
  const isInstant = has(TIMESTAMP_TZ) || types.some((type) => type.isInstant);
  if (has(TIMESTAMP_NS)) return { ...TIMESTAMP_NS, isInstant };
  return has(TIMESTAMP_TZ) ? TIMESTAMP_TZ : { ...TIMESTAMP, isInstant };
}

export function holdsJson({ kind, element, fields }: SqlType): boolean {
  return kind === "json" || (element !== undefined && holdsJson(element)) || !!fields?.some(([, of]) => holdsJson(of));
}

/** A fragment as a value of a type. */
export function typed(fragment: SqlPart, type: SqlType): Value {
  return { sql: sql`(${fragment})::${raw(type.name)}`, type };
}

export function castTo(value: Value, type: SqlType): Value {
  const isSame = value.type.name === type.name && value.type.kind !== "null";
  return isSame ? { sql: value.sql, type } : typed(value, type);
}
