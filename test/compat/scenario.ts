// A day in the life of a stack, told through its public face alone, so that it runs on any commit.
import { setTimeout as sleep } from "node:timers/promises";

const RECIPES = {
  clean: "# Quantities must be whole.\nsteps:\n  - cast: { qty: integer }\n  - sort: -qty\n",
  enrich: "steps:\n  - join: { with: customers.csv, on: id }\noutput: { format: json }\n",
  nightly: "steps: [reverse]\nschedule: { cron: 0 6 1-9 1 *, timezone: Europe/Paris, from: data/orders/ }\n",
  fresh: "steps: [distinct]\nschedule: { cron: 0 6 1-9 1 *, from: data/orders/, mode: combined, onlyNew: true }\n",
};

const DATA = {
  "customers.csv": "id,name\na,Ada\nb,Bo\n",
  "orders/1.csv": "id,qty\na,1\nb,x\n",
  "orders/2 é+%.csv": "id,qty\nc,3\nd,4\n",
  "mixed/good.csv": "id,qty\na,1\nb,x\n",
  "mixed/wrong.csv": "id,other\nb,2\n",
};

const UPLOADS = {
  "clean/ok.csv": "id,qty\na,1\nb,2\n",
  "clean/2027/partial é+%.csv": "id,qty\na,1\nb,two\n",
  "clean/failed.csv": "id,other\na,1\n",
  "enrich/orders.csv": "id,qty\nb,5\n",
  "unknown/lost.csv": "id\na\n",
};

const JOBS = {
  each: { recipe: "clean", source: "data/mixed/", mode: "each" },
  combined: { recipe: "clean", source: "data/orders/", mode: "combined" },
};

const put = (stack, key, content) => stack.bucket.write(key, content, "application/octet-stream");

export async function tickAndWait(stack, time) {
  const ids = await stack.tick(new Date(time));
  for (const id of ids) await stack.executions.ended(id);
  return ids;
}

export async function objectsOf({ bucket }) {
  const objects = {};
  for (const { key } of await bucket.list("")) objects[key] = (await bucket.read(key)).content;
  return objects;
}

/** An `intercept` for the stack that notes each entry sent to EventBridge. */
export function eventRecorder(entries) {
  return (request) => {
    if (request.headers["x-amz-target"] !== "AWSEvents.PutEvents") return false;
    const chunks = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => entries.push(...JSON.parse(Buffer.concat(chunks)).Entries));
    return false;
  };
}

async function upload(stack, path, content) {
  await put(stack, `inbox/${path}`, content);
  const isAnnounced = async ({ key }) => {
    const claim = JSON.parse((await stack.bucket.read(key)).content);
    return claim.upload.key === `inbox/${path}` && claim.announced;
  };
  for (let attempt = 0; attempt < 3000; attempt++) {
    const claims = await stack.bucket.list("state/uploads/");
    if ((await Promise.all(claims.map(isAnnounced))).includes(true)) return;
    await sleep(20);
  }
  throw new Error(`inbox/${path} was never announced`);
}

/** Gives the ids of the jobs that it ordered, by mode. */
export async function play(stack) {
  for (const [name, text] of Object.entries(RECIPES)) await put(stack, `recipes/${name}.yaml`, text);
  for (const [path, text] of Object.entries(DATA)) await put(stack, `data/${path}`, text);
  for (const [path, text] of Object.entries(UPLOADS)) await upload(stack, path, text);
  const ids = {};
  for (const [mode, order] of Object.entries(JOBS)) {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(order) };
    ids[mode] = (await (await fetch(`${stack.apiUrl}/jobs`, request)).json()).id;
    await stack.executions.ended(ids[mode]);
  }
  await tickAndWait(stack, "2099-01-01T00:00Z");
  await tickAndWait(stack, "2099-01-01T06:00Z");
  return ids;
}
