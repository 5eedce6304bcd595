// Steps that decide which rows belong together when no key says so. Their algorithms are loaded when they run.
import { dedupe } from "./dedupe.ts";
import { match } from "./match.ts";
import { reconcile } from "./reconcile.ts";

export const matchingSteps = [dedupe, match, reconcile] as const;
