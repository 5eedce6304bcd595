// `npm run dev`: the local stack, until it is stopped.
import { Cron } from "croner";
import { playgroundAsset } from "../playground/serve.ts";
import { launch } from "./launch.ts";

const stack = await launch({
  port: 3000,
  s3Port: 4566,
  pages: playgroundAsset,
  onEvent: ({ trigger, recipe = "(inline)", status, errorCode, rows, reportKey = "" }) =>
    console.log(`${trigger} ${recipe}: ${status} (${errorCode ?? `${rows.in} in, ${rows.out} out`}) ${reportKey}`),
});

// A tick that fails has logged why, and the next one takes over.
new Cron("* * * * *", { catch: true }, async () => void (await stack.tick()));

console.log(`Sluice is running, with the recipes in examples/. Nothing is kept once it stops.
  API  ${stack.apiUrl}
  S3   ${stack.s3Url}, bucket ${stack.bucket.name}, any credentials`);
