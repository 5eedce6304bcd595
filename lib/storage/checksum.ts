import { createHash } from "node:crypto";
import type { S3Client } from "@aws-sdk/client-s3";

const UPLOADS = ["PutObjectCommand", "UploadPartCommand"];

/** A bucket with Object Lock refuses an object or a part that has no checksum. A presigned link has no body to sum. */
export function addContentMd5(client: S3Client): void {
  client.middlewareStack.add(
    (next, { commandName = "" }) =>
      (args) => {
        const { Body } = args.input as { Body?: unknown };
        const hasBody = typeof Body === "string" || Body instanceof Uint8Array;
        if (!UPLOADS.includes(commandName) || !hasBody) return next(args);
        const ContentMD5 = createHash("md5").update(Body).digest("base64");
        return next({ ...args, input: { ...args.input, ContentMD5 } });
      },
    { step: "initialize", name: "contentMd5" },
  );
}
