// The seed fixes the uploads and the stream of faults. Which request meets which fault also depends on the scheduler.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { unwatched } from "../../functions/perform.ts";
import { createServices } from "../../lib/jobs/clients/connect.ts";
import { consumeUploads } from "../../lib/jobs/upload/queue.ts";
import { connectionFor, contextFor } from "../../local/functions.ts";
import { messageFor, refuse, useStack, vet } from "../support/aws.ts";

const [UPLOADS, KEYS, WORKERS] = [500, 150, 12];

const local = useStack({ poll: false });

let seed = 20_261_218;
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
const below = (count) => Math.floor(random() * count);

const met = { 500: 0, 503: 0, cut: 0, lostReply: 0, stopped: 0, stalled: 0, conflict: 0, versioned: 0 };

/** Upload number `n`, and what its outbox folder must hold beside the report. */
function uploadOf(n) {
  const [kept, bad] = [`{"n":${n}}`, `{"n":${n},"do":"reject"}`];
  const kinds = [
    { status: "ok", content: `n,do\n${n},keep\n`, files: { "result.csv": `n,do\n${n},keep\n` } },
    { status: "ok", content: `${kept}\n${kept}\n`, files: { "result.ndjson": `${kept}\n${kept}\n` } },
    { status: "partial", content: `${kept}\n${bad}\n`, files: { "rejects.ndjson": bad, "result.ndjson": `${kept}\n` } },
    { status: "failed", content: `${bad}\n${bad}\n`, files: { "rejects.ndjson": bad } },
  ];
  return kinds[below(kinds.length)];
}

function serverFault({ key, query }, request, response) {
  const draw = random();
  if (draw < 0.01) return ++met[500] && refuse(request, response, 500, "InternalError");
  if (draw < 0.02) return ++met[503] && refuse(request, response, 503, "SlowDown");
  if (draw < 0.06 && key && request.method === "GET") {
    met.cut++;
    response
      .writeHead(200, { "content-length": 1000, etag: '"cut"' })
      .write("n,do\n0,", () => request.socket.destroy());
    return true;
  }
  if (draw < 0.04 && request.method === "PUT") {
    met.lostReply++;
    response.end = () => request.socket.destroy();
  }
  // fauxqs keeps no versions, so each is stored under its id.
  if (query.has("versionId") && ++met.versioned) request.url = `/sluice-local/versions/${query.get("versionId")}`;
  return false;
}

/** A function that may be held up before any write, and may die before or after any. Once dead it sends nothing. */
function createWorker() {
  const services = createServices(local.environment, [vet], {
    ...connectionFor(local.s3Url, "upload"),
    maxAttempts: 2,
  });
  let life;
  const check = () => {
    if (life <= 0) throw new Error("stopped");
  };
  const age = () => {
    if (--life === 0) met.stopped++;
    check();
  };
  services.bucket.client.middlewareStack.add(
    (next, { commandName }) =>
      async (args) => {
        check();
        if (!/^(Put|Delete)/.test(commandName)) return next(args);
        if (random() < 0.1 && ++met.stalled) await sleep(below(400));
        age();
        const output = await next(args).catch((error) => {
          if (error.name === "PreconditionFailed") met.conflict++;
          throw error;
        });
        age();
        return output;
      },
    { step: "initialize" },
  );
  const invoke = unwatched(consumeUploads, { ...services, retryMessage: async () => undefined });
  return async (message) => {
    life = random() < 0.3 ? 1 + below(12) : Infinity;
    const { batchItemFailures } = await invoke({ Records: [message] }, contextFor("upload", 900));
    return life > 0 && batchItemFailures.length === 0;
  };
}

test(`after ${UPLOADS} uploads under faults, no result is lost, stale or torn`, async () => {
  await local.recipe("vet", { steps: ["vet"], maxRejects: 1 });
  const uploads = Array.from({ length: UPLOADS }, (_, n) => {
    // Overwrites come close together, so that their handlers overlap.
    const slot = Math.floor((n * KEYS) / UPLOADS) + below(2);
    return {
      n,
      path: `vet/é +%${slot}`,
      isVersioned: slot % 2 === 0,
      copies: 1 + Number(random() < 0.3),
      ...uploadOf(n),
    };
  });
  local.fault = serverFault;

  const [queue, newest] = [[], new Map()];
  let isUploading = true;
  const working = Array.from({ length: WORKERS }, createWorker).map(async (work) => {
    while (isUploading || queue.length > 0) {
      const [message] = queue.splice(below(queue.length), 1);
      if (message === undefined) await sleep(2);
      else if (!(await work(message))) queue.push(message);
    }
  });
  for (const upload of uploads) {
    const { n, path, content, isVersioned, copies } = upload;
    if (isVersioned) await local.put(`versions/v${n}`, content);
    const object = {
      key: `inbox/${path}`,
      sequencer: (n + 1).toString(16),
      versionId: isVersioned ? `v${n}` : undefined,
    };
    const eTag = await local.put(object.key, content);
    newest.set(path, { ...upload, eTag });
    for (let copy = 0; copy < copies; copy++) queue.push(messageFor({ ...object, eTag }));
    while (queue.length > 6) await sleep(2);
  }
  isUploading = false;
  await Promise.all(working);
  local.fault = undefined;

  for (const [path, { status, files, eTag, content }] of newest) {
    const folder = `outbox/${path}/`;
    const report = await local.json(`${folder}report.json`);
    expect(report, path).toMatchObject({ status, source: { etag: eTag } });
    expect(await local.names(folder), path).toEqual([...Object.keys(files), "report.json"].sort());
    for (const [name, text] of Object.entries(files)) {
      const stored = await local.bucket.read(folder + name);
      if (name === "rejects.ndjson") expect(String(stored.content), path).toContain(`"item":${text}`);
      else expect(String(stored.content), path).toBe(text);
      expect(report.outputs).toContainEqual({ name, etag: stored.etag, bytes: stored.content.length });
    }
    expect(local.events).toContainEqual(expect.objectContaining({ source: `inbox/${path}`, status }));
    expect(await local.text(`inbox/${path}`)).toBe(content);
  }
  for (const [fault, count] of Object.entries(met)) expect(count, fault).toBeGreaterThan(10);
});

test.each([
  ["a result and rejects", '[{"do":"reject"},1]'],
  ["only a failed report", "["],
])("a handler with %s, overtaken before any of its writes, puts the folder right", async (kind, overtaken) => {
  await local.recipe("race", { steps: ["vet"] });
  const handle = async (key, content, sequencer, beforeWrite = () => undefined) => {
    const services = createServices(local.environment, [vet], connectionFor(local.s3Url, "upload"));
    const hold =
      (next, { commandName }) =>
      async (args) => {
        if (/^(Put|Delete)/.test(commandName)) await beforeWrite();
        return next(args);
      };
    services.bucket.client.middlewareStack.add(hold, { step: "initialize" });
    const Records = [messageFor({ key, eTag: await local.put(key, content), sequencer })];
    expect(await unwatched(consumeUploads, services)({ Records }, contextFor("upload", 900))).toEqual({
      batchItemFailures: [],
    });
  };
  for (let at = 0; ; at++) {
    const path = `race/${kind}/${at}`;
    let writes = 0;
    await handle(`inbox/${path}`, "[0]", "1");
    await handle(`inbox/${path}`, overtaken, "2", () => writes++ === at && handle(`inbox/${path}`, "[3]", "3"));
    if (writes <= at) return expect(at).toBeGreaterThan(3);
    expect(await local.names(`outbox/${path}/`), path).toEqual(["report.json", "result.json"]);
    expect(await local.json(`outbox/${path}/result.json`), path).toEqual([3]);
    expect(await local.json(`outbox/${path}/report.json`)).toMatchObject({ status: "ok", source: { sequencer: "3" } });
  }
});
