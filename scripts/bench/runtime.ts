// Stands in for Lambda's runtime: loads the handler that its argument names, and calls it for each event that it is sent.
import { pathToFileURL } from "node:url";

const { handler } = await import(pathToFileURL(process.argv[2] as string).href);
const context = { awsRequestId: "1", getRemainingTimeInMillis: (): number => 60_000 };

process.on("message", async (event) => process.send?.(JSON.stringify(await handler(event, context))));
process.on("disconnect", () => process.exit());
process.send?.("ready");
