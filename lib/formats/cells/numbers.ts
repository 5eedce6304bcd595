export * from "../../values/cells/missing.ts";
export * from "../../values/cells/numbers.ts";
