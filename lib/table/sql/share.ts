// Binding an operand once. Whatever mentions an operand twice does so through `share`, so SQL grows linearly with nesting.
import { literal, Name, namesIn, Prepared, Sql, sql } from "./fragment.ts";

/** A fragment up to this size is cheaper to repeat than to bind. */
const SMALL = 48;

export function isSmall(fragment: Sql): boolean {
  return fragment.size <= SMALL && !fragment.isVolatile;
}

function replaced(fragment: Sql, name: Name, value: Sql): Sql {
  if (fragment === name) return value;
  if (fragment instanceof Name || fragment instanceof Prepared) return fragment;
  const parts = fragment.parts.map((part) => (typeof part === "string" ? part : replaced(part, name, value)));
  if (parts.every((part, index) => part === fragment.parts[index])) return fragment;
  return new Sql(parts, {
    isVolatile: fragment.isVolatile || undefined,
    isWindowed: fragment.isWindowed || undefined,
    mayFail: fragment.mayFail || undefined,
  });
}

function bound(name: Name, value: Sql, body: Sql): Sql {
  return sql`list_transform([${value}], lambda ${name}: ${body})[1]`;
}

/** `body`, in which `name` stands for `value`, evaluated once. The body must not put it in an aggregate. */
export function letIn(name: Name, value: Sql, body: Sql): Sql {
  const mentions = namesIn(body).filter((each) => each === name).length;
  if (mentions <= 1 || isSmall(value)) return replaced(body, name, value);
  return bound(name, value, body);
}

export function share(value: Sql, body: (value: Sql) => Sql): Sql {
  if (isSmall(value)) return body(value);
  const name = new Name();
  return letIn(name, value, body(name));
}

/** Like `share`, for a body that repeats its operand out of sight, as some of DuckDB's macros do. */
export function shareWithMacro(value: Sql, body: (value: Sql) => Sql): Sql {
  const name = new Name();
  return isSmall(value) ? body(value) : bound(name, value, body(name));
}

/** DuckDB's `nullif` is such a macro. */
export function nullWhen(text: Sql, equal: string): Sql {
  return shareWithMacro(text, (each) => sql`nullif(${each}, ${literal(equal)})`);
}

/** Like `share`, for a column or a typed value. */
export function sharing<Shared extends { readonly sql: Sql }>(shared: Shared, body: (shared: Shared) => Sql): Sql {
  return share(shared.sql, (name) => body({ ...shared, sql: name }));
}

/** Like `sharing`, where the body gives a column or a typed value. */
export function sharingTyped<Shared extends { readonly sql: Sql }, Result extends { readonly sql: Sql }>(
  shared: Shared,
  body: (shared: Shared) => Result,
): Result {
  if (isSmall(shared.sql)) return body(shared);
  const name = new Name();
  const result = body({ ...shared, sql: name });
  return { ...result, sql: letIn(name, shared.sql, result.sql) };
}
