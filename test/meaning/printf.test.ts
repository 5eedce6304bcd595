import { expect, test } from "vitest";
import { csv, runItems } from "../support/run.ts";

const PRICES = csv("a,k\n12.34,x\n-0.07,y\n,z\n");

test.each([
  ["printf('%06d', a * 100)", ["001234", "-00007", null]],
  ["printf('%s %i', k, a * 100)", ["x 1234", "y -7", null]],
  ["printf('%x', abs(a) * 100)", ["4d2", "7", null]],
  ["format('{:06d}', a * 100)", ["001234", "-00007", null]],
  ["printf('%d', a / 0.01)", ["1234", "-7", null]],
  ["printf('%d', round(a))", ["12", "0", null]],
  ["printf('%d', a * 100000000000000000000)", ["1234000000000000000000", "-7000000000000000000", null]],
  ["try(printf('%d', a))", [null, null, null]],
  ["case when a = trunc(a) then printf('%d', a) else k end", ["x", "y", "z"]],
])("%s prints whole numbers", async (map, expected) => {
  expect(await runItems([{ map }], PRICES)).toEqual(expected);
});

test.each([
  ["printf('%d', a)", /line 2: "a" is "?12\.34"?, which is not a whole number\. %d does not round/],
  ["printf('%06d', a * 10)", /line 2: .* 123\.40?, which is not a whole number\. %06d does not round/],
  ["format('{:d}', a / 2)", /line 2: .* 6\.17, which is not a whole number\. \{:d\} does not round/],
])("%s is an error, and is not rounded", async (map, message) => {
  await expect(runItems([{ map }], PRICES)).rejects.toThrow(message);
});
