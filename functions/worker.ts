// The process in which a function runs recipes.
import { steps } from "../sluice.config.ts";
import { serveCalls } from "./serve-calls.ts";

void serveCalls(steps);
