import { execFile } from "node:child_process";
import { get } from "node:http";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { faultOf } from "../../lib/jobs/telemetry.ts";
import { ROOT } from "../../local/service.ts";
import { useStack } from "../support/aws.ts";

const local = useStack({
  pages: async (path) => (path === "/" ? { body: "hi", contentType: "text/html" } : undefined),
});

const statusOf = (url, headers) =>
  new Promise((resolve) => get(url, { headers }, (response) => resolve(response.resume().statusCode)));

test("both servers refuse a foreign Host or Origin, and take their own", async () => {
  for (const url of [`${local.apiUrl}/recipes`, `${local.s3Url}/sluice-local`]) {
    const { port } = new URL(url);
    expect(await statusOf(url, { host: `localhost:${port}`, origin: local.apiUrl })).toBe(200);
    for (const host of [`other.example:${port}`, `localhost.example:${port}`])
      expect(await statusOf(url, { host })).toBe(403);
    for (const origin of ["http://other.example", "null", "http://localhost:1"]) {
      expect(await statusOf(url, { origin })).toBe(403);
    }
  }
});

test("the API's own page may upload to S3", async () => {
  const headers = { origin: local.apiUrl, "access-control-request-method": "PUT" };
  const response = await fetch(`${local.s3Url}/sluice-local/inbox/a/b`, { method: "OPTIONS", headers });
  expect(response.headers.get("access-control-allow-origin")).toBe(local.apiUrl);
});

test("pages are served where no route matches", async () => {
  expect((await local.call("GET", "/")).text).toBe("hi");
  expect((await local.call("GET", "/absent")).status).toBe(404);
});

test("an unexpected error is logged without its message", () => {
  const fault = faultOf(new SyntaxError('bad cell "secret"\n    at secret'));
  expect(JSON.stringify(fault)).not.toContain("secret");
  expect(fault.frames[0]).toContain("local.test.ts");
});

test("npm start prints the result of each trigger and exits", async () => {
  const env = { ...process.env, PORT: "", S3_PORT: "" };
  const { stdout } = await promisify(execFile)(process.execPath, ["local/demo.ts"], { cwd: ROOT, env });
  expect(stdout.match(/Paris,3,93\.65/g)).toHaveLength(2);
  expect(stdout).toMatch(/\{"city":"Lyon","orders":1,"revenue":0\.30?\}/);
});
