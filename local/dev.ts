// `npm run dev`: the local stack from source, until it is stopped.
import { pagesFromSource } from "../playground/bundle.ts";
import { launch } from "./launch.ts";
import { serveStack } from "./serve.ts";

await launch(serveStack, { port: 3000, s3Port: 4566, files: pagesFromSource });
