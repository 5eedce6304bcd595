import { expect, test } from "vitest";
import { refuse, useStack } from "../support/aws.ts";
import { scratch } from "../support/cli.ts";

const local = useStack({
  poll: false,
  intercept: (request, response) => request.url.includes("locked") && refuse(request, response, 403, "AccessDenied"),
});

test("s3:// addresses are read and written, and one that is missing or denied is named", async () => {
  await local.put("data/a b+c%.csv", "zip\n10001\n00501\n");
  const settings = `AWS_ENDPOINT_URL=${local.s3Url} AWS_REGION=us-east-1 AWS_ACCESS_KEY_ID=local AWS_SECRET_ACCESS_KEY=local`;
  const { shAside } = scratch();
  const sluice = (words) => shAside(`${settings} AWS_EC2_METADATA_DISABLED=true sluice run -s sort ${words}`);
  await sluice("'s3://sluice-local/data/a b+c%.csv' -o s3://sluice-local/data/out.ndjson");
  expect(await local.text("data/out.ndjson")).toBe('{"zip":"00501"}\n{"zip":"10001"}\n');
  await expect(sluice("s3://sluice-local/data/none.csv")).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining("data/none.csv"),
  });
  for (const words of [
    "s3://sluice-local/locked.csv",
    "'s3://sluice-local/data/a b+c%.csv' -o s3://sluice-local/locked.csv",
  ]) {
    await expect(sluice(words)).rejects.toMatchObject({
      stderr: expect.stringContaining("S3 answered 403: AccessDenied"),
    });
  }
});
