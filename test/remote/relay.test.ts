// `sluice ui --api`, in front of the local stack as if that were a deployment.
import { get } from "node:http";
import { expect, test } from "vitest";
import { connect } from "../../cli/remote/client/api.ts";
import { createRelay } from "../../cli/ui/relay.ts";
import { until, useStack } from "../support/aws.ts";
import { giveKeys, KEYS, recorder, served, useOwnEnvironment } from "./support.ts";

const local = useStack();
useOwnEnvironment();

const relayTo = async (api) => served(createRelay(await connect({ api }), async () => undefined));
const post = (url, body) => fetch(url, { method: "POST", body: JSON.stringify(body) });
const statusOf = (url, options) =>
  new Promise((resolve) => get(url, options, (reply) => resolve(reply.resume().statusCode)));

test("a foreign host, origin or embedding page is refused, and nothing is signed for it", async () => {
  giveKeys();
  const { url, requests } = await recorder();
  const relay = await relayTo(`${url}/prod`);
  const foreign = [
    { host: `other.example:${new URL(relay).port}` },
    { origin: "http://other.example" },
    { origin: "null" },
    { origin: url },
    { "sec-fetch-mode": "no-cors", "sec-fetch-site": "cross-site" },
  ];
  for (const headers of foreign) expect(await statusOf(`${relay}/runs`, { headers })).toBe(403);
  expect(requests).toEqual([]);

  const headers = { origin: relay, cookie: "a=b", authorization: "mine", "x-amz-target": "other" };
  expect(await statusOf(relay, { path: "/../runs", headers })).toBe(200);
  expect(requests).toMatchObject([
    { path: "/prod/runs", headers: { authorization: expect.stringContaining(KEYS.accessKeyId) } },
  ]);
  expect(Object.keys(requests[0].headers).filter((name) => /cookie|target|origin/.test(name))).toEqual([]);
});

test("the page gets no presigned link, and its files still go up and come down", async () => {
  const relay = await relayTo(local.apiUrl);
  await local.recipe("same", { steps: [] });
  await local.put("data/in/a.csv", "id\n1\n");
  const job = await local.job({ recipe: "same", source: "data/in/" });
  const ticket = await (await post(`${relay}/uploads`, { recipe: "same", path: "a b.csv" })).json();
  await fetch(relay + ticket.url, { method: "PUT", body: "id\n<script>\n" });
  await until(() => expect(local.events.at(-1).trigger).toBe("upload"));

  const routes = [ticket.outbox, `/jobs/${job.id}`, `/runs/${local.events.at(-1).run}`, "/data/in/a.csv"];
  const texts = await Promise.all(routes.map(async (route) => (await fetch(relay + route)).text()));
  for (const text of [JSON.stringify(ticket), ...texts]) {
    expect(text).toContain('"/link/');
    expect(text).not.toMatch(/X-Amz|http:/);
  }
  const result = await fetch(relay + JSON.parse(texts[0]).links.result);
  expect(await result.text()).toBe("id\n<script>\n");
  expect(result.headers.get("content-disposition")).toBe("attachment");
  expect((await fetch(`${relay}/link/made-up/result.csv`)).status).toBe(404);
});

test("a result passes byte for byte, also by way of a redirect", async () => {
  const relay = await relayTo(local.apiUrl);
  const body = '{"recipe":{"steps":[]},"data":[{"url":"x","links":12345678901234567890.10}]}';
  expect(await (await fetch(`${relay}/transform`, { method: "POST", body })).text()).toContain(
    '[{"url":"x","links":12345678901234567890.10}]',
  );
  const data = ["x".repeat(4.1 * 1024 ** 2)];
  const large = await post(`${relay}/transform`, { recipe: { steps: [] }, data });
  expect([large.url.startsWith(`${relay}/link/`), (await large.json()).result[0].length]).toEqual([
    true,
    data[0].length,
  ]);
});
