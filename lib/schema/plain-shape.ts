// A shape as plain JSON, in which it can pass from one process to another.
import type { Shape } from "./shape.ts";

export type PlainShape = Omit<Shape, "fields" | "element"> & { fields: [string, PlainShape][]; element?: PlainShape };

export function toPlainShape({ fields, element, ...counts }: Shape): PlainShape {
  return {
    ...counts,
    element: element && toPlainShape(element),
    fields: Array.from(fields, ([name, of]) => [name, toPlainShape(of)]),
  };
}

export function fromPlainShape({ fields, element, ...counts }: PlainShape): Shape {
  return {
    ...counts,
    element: element && fromPlainShape(element),
    fields: new Map(fields.map(([name, of]) => [name, fromPlainShape(of)])),
  };
}
