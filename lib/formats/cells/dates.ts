export * from "../../values/cells/dates.ts";
