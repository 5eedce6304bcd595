// Rules of CloudFormation, API Gateway and SNS that the local stack does not have.
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { dataRoute } from "../../lib/http/paths.ts";
import { publisher } from "../../lib/jobs/clients/topic.ts";
import { connectionFor } from "../../local/functions.ts";
import { close, listen } from "../../local/loopback.ts";
import { download, until, useStack } from "../support/aws.ts";

const local = useStack();

test("ticks leave a new stack's bucket empty, so that a rollback can delete it", async () => {
  await local.tick();
  expect(await local.names("")).toEqual([]);
});

/** An HTTP API decodes the path, and drops all of it from a question mark on. */
function throughGateway(method, route) {
  const { pathname, search } = new URL(route, local.apiUrl);
  return local.call(method, pathname.replace(/%3F.*/i, "") + search);
}

test.each(["a?b.csv", "?.csv", "why?/a+b &c=%41#.csv", "-"])("the path %s gets through API Gateway", async (path) => {
  const { url, key } = (await throughGateway("POST", dataRoute(path))).body;
  expect(key).toBe(`data/${path}`);
  await fetch(url, { method: "PUT", body: "n\n1\n" });
  expect(await download((await throughGateway("GET", dataRoute(path))).body.url)).toBe("n\n1\n");

  await local.recipe("same", { steps: [] });
  const ticket = (await local.call("POST", "/uploads", { recipe: "same", path })).body;
  await fetch(ticket.url, { method: "PUT", body: "n\n1\n" });
  await until(() => expect(local.events.at(-1)?.source).toBe(ticket.key));
  expect((await throughGateway("GET", ticket.outbox)).body.status).toBe("ok");
});

test.each(["/data/-?path=secret.csv", "/data/-?path=../recipes/a.yaml", "/data/-?path="])(
  "POST %s is refused",
  async (route) => expect((await local.call("POST", route)).body.code).toBe("bad-request"),
);

test("a message goes to SNS in its topic's region", async () => {
  const sns = createServer((request, response) => {
    request.resume();
    if (request.headers.authorization.includes("/eu-west-1/sns/")) return response.end("<PublishResponse/>");
    response.writeHead(400).end("<ErrorResponse><Error><Code>InvalidParameter</Code></Error></ErrorResponse>");
  });
  const connection = connectionFor(`http://127.0.0.1:${await listen(sns, 0)}`, "local");
  onTestFinished(() => close(sns));
  const notify = publisher(connection, "arn:aws:sns:eu-west-1:000000000000:failures");
  await expect(notify("subject", "text")).resolves.toBeUndefined();
});
