// Each signature is worked out again from the bytes that arrived, by aws4, which shares no code with the AWS SDK.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import aws4 from "aws4";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../cli/remote/client/api.ts";
import { signerFor } from "../../cli/remote/client/signer.ts";
import { dataRoute, outboxRoute } from "../../lib/http/paths.ts";
import { giveKeys, KEYS, recorder, useOwnEnvironment } from "./support.ts";

useOwnEnvironment();

function expectedAuthorization({ method, path, headers, body }, region, keys = KEYS) {
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(";");
  const signed = Object.fromEntries(names.map((name) => [name, headers[name]]));
  const signer = new aws4.RequestSigner(
    { service: "execute-api", region, method, path, headers: signed, body, doNotModifyHeaders: true },
    keys,
  );
  signer.datetime = headers["x-amz-date"];
  return signer.authHeader();
}

test("signatures agree, over awkward paths, queries and bodies", async () => {
  giveKeys();
  const { url, requests } = await recorder();
  const api = await connect({ api: `${url}/prod/`, region: "eu-west-3" });
  for (const name of ["a b+c.csv", "100%25 5%.csv", "été/日本 😀.csv", "a&b=c#;,:@$.csv", "it's (1)*!~.csv"]) {
    await api.request("GET", outboxRoute("orders", name));
    await api.request("POST", dataRoute(name));
    await api.request(
      "POST",
      `/recipes/a/run?${new URLSearchParams({ z: "", filename: name, a: "1" })}`,
      Buffer.of(0, 255, 10),
    );
    await api.request("POST", "/reruns", { path: name });
  }
  await api.request("DELETE", "/jobs/a?b=2&b=1&a-b=3&a=4");
  expect(requests).toHaveLength(21);
  for (const request of requests) {
    expect(request.path).toMatch(/^\/prod\/\w/);
    expect(request.headers.authorization).toMatch(/SignedHeaders=.*host;x-amz-date;x-amz-security-token/);
    expect(request.headers.authorization, request.path).toBe(expectedAuthorization(request, "eu-west-3"));
  }
  const tampered = { ...requests[2], body: Buffer.of(0) };
  expect(tampered.headers.authorization).not.toBe(expectedAuthorization(tampered, "eu-west-3"));
});

test("a profile's credentials sign", async () => {
  const folder = mkdtempSync(join(tmpdir(), "sluice-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "credentials"), "[ops]\naws_access_key_id=AKIDOPS\naws_secret_access_key=ops\n");
  vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", join(folder, "credentials"));
  vi.stubEnv("AWS_PROFILE", "ops");
  const { url, requests } = await recorder();
  await (await connect({ api: url })).request("GET", "/runs");
  const keys = { accessKeyId: "AKIDOPS", secretAccessKey: "ops" };
  expect(requests[0].headers.authorization).toBe(expectedAuthorization(requests[0], "us-east-1", keys));
});

test("the region is the flag's, else the host's, else the environment's", async () => {
  giveKeys();
  // These are only signed, never sent.
  const regionFor = async (host, flag) => {
    const url = new URL(`https://${host}/runs`);
    const { authorization } = await (await signerFor(url, flag)).sign({ method: "GET", url, headers: {} });
    return authorization.split("/")[2];
  };
  await expect(regionFor("sluice.example")).rejects.toThrow("Give --region");
  vi.stubEnv("AWS_REGION", "us-west-2");
  expect(await regionFor("sluice.example")).toBe("us-west-2");
  expect(await regionFor("a.execute-api.eu-west-1.example")).toBe("eu-west-1");
  expect(await regionFor("a.execute-api.eu-west-1.example", "sa-east-1")).toBe("sa-east-1");
});

test("a token goes in place of a signature, and the local stack needs neither", async () => {
  const { url, requests } = await recorder();
  await (await connect({ api: url })).request("GET", "/runs");
  giveKeys();
  vi.stubEnv("SLUICE_TOKEN", "a.b.c\n");
  await (await connect({ api: url })).request("GET", "/runs");
  expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined, "Bearer a.b.c"]);
});

test("credentials do not follow a redirect, go out unencrypted, or show in an error", async () => {
  giveKeys();
  const other = await recorder();
  const moved = await recorder((response) => response.writeHead(307, { location: other.url }).end());
  await expect((await connect({ api: moved.url })).request("GET", "/runs")).rejects.toThrow("307");
  expect(other.requests).toEqual([]);
  await expect(connect({ api: "http://sluice.example" })).rejects.toThrow("unencrypted");

  const message = `The signature does not match.\nx-amz-security-token:${KEYS.sessionToken}`;
  const refusing = await recorder((response) => response.writeHead(403).end(JSON.stringify({ message })));
  const error = await (await connect({ api: refusing.url })).request("GET", "/runs").catch((fault) => fault);
  expect(error.message).toMatch(/403 \(The signature does not match\.\).*execute-api:Invoke/);
  expect(error.message).not.toContain(KEYS.sessionToken);
});

test("a throttled request is repeated, and a POST that may have worked is not", async () => {
  const { url, requests } = await recorder((response, count) => response.writeHead(count === 1 ? 429 : 503).end("{}"));
  await expect((await connect({ api: url })).request("POST", "/jobs", {})).rejects.toThrow("503");
  expect(requests).toHaveLength(2);
});
