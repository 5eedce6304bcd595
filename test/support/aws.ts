// The local stack for tests. Every call that a function makes is held to its role, and a refusal fails the file.
import { afterAll, beforeAll, expect, vi } from "vitest";
import { startStack } from "../../local/stack.ts";
import { callOf, isAllowed } from "./aws-iam.ts";
import { vet } from "./steps.ts";

export { vet };

export function refuse(request, response, status, code) {
  request.resume();
  response.writeHead(status, { "content-type": "application/xml" }).end(`<Error><Code>${code}</Code></Error>`);
  return true;
}

/**
 * Gives an object that holds the stack, and helpers, while the file's tests run. Set its `fault` to intercept calls.
 * `resources` gives a template's, whose roles then hold in place of the default ones.
 */
export function useStack({ resources, ...options } = {}) {
  const denied = [];
  const local = {
    events: [],
    fault: undefined,
    put: (key, content) => local.bucket.write(key, content, "application/octet-stream"),
    recipe: (name, recipe) =>
      local.put(`recipes/${name}.yaml`, typeof recipe === "string" ? recipe : JSON.stringify(recipe)),
    text: async (key) => (await local.bucket.read(key))?.content.toString(),
    json: async (key) => JSON.parse(await local.text(key)),
    names: async (folder) => (await local.bucket.list(folder)).map(({ key }) => key.slice(folder.length)),
    fetch: (path, init) => fetch(local.apiUrl + path, init),
    async call(method, path, body) {
      const given = typeof body === "object" ? JSON.stringify(body) : body;
      const response = await local.fetch(path, {
        method,
        body: given,
        headers: { "content-type": "application/json" },
      });
      const text = await response.text();
      const isJson = /json$/.test(response.headers.get("content-type"));
      return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : text };
    },
    /** Upload a file, and give its report once it is there. */
    async upload(path, content) {
      const seen = local.events.length;
      await local.put(`inbox/${path}`, content);
      await until(() =>
        expect(local.events.slice(seen).map(({ source }) => source)).toContain(local.bucket.fullKey(`inbox/${path}`)),
      );
      return local.json(`outbox/${path}/report.json`);
    },
    /** Start a job, and give how it stands once it has ended. */
    async job(order) {
      const { status, body } = await local.call("POST", "/jobs", order);
      expect(status, body.detail).toBe(202);
      await local.executions.ended(body.id);
      return (await local.call("GET", `/jobs/${body.id}`)).body;
    },
  };

  function intercept(request, response) {
    const call = callOf(request);
    if (call.caller === undefined || call.caller === "local") return false;
    const refused = call.needs.filter((need) => !isAllowed(call.caller, need, resources?.()));
    if (refused.length === 0) return local.fault?.(call, request, response) ?? false;
    denied.push({ caller: call.caller, refused });
    return refuse(request, response, 403, "AccessDenied");
  }

  beforeAll(async () => {
    const onEvent = (event) => local.events.push(event);
    Object.assign(
      local,
      await startStack({ logLevel: "SILENT", retryMs: 1, steps: [vet], onEvent, intercept, ...options }),
    );
  });
  afterAll(async () => {
    await local.stop();
    expect(denied).toEqual([]);
  });
  return local;
}

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

export const download = async (url) => (await fetch(url)).text();

/** A queue message as S3 sends it. `object` is as in the event, with its key not yet encoded. */
export function messageFor(object, messageId = "m") {
  const key = encodeURIComponent(object.key).replaceAll("%2F", "/").replaceAll("%20", "+");
  const record = {
    eventName: "ObjectCreated:Put",
    s3: { bucket: { name: "sluice-local" }, object: { ...object, key } },
  };
  return { messageId, receiptHandle: "none", body: JSON.stringify({ Records: [record] }), attributes: {} };
}
