// The YAML files describe the stack as it is by default. Each parameter here is one change to that template.
import { acceptAudiences, allowOrigins, boundRoles, requireScopes } from "./access.ts";
import { setCapacity } from "./capacity.ts";
import { encryptBucket, encryptTheRest } from "./encryption.ts";
import { useExistingBucket } from "./existing-bucket.ts";
import { notifyOfFailures } from "./notify.ts";
import { expireResults } from "./retention.ts";
import type { Parameters } from "./schema.ts";
import type { Template } from "./template.ts";

export function withParameters(base: Template, given: Parameters): Template {
  // Through text, which parts the objects that YAML's aliases share.
  const template = JSON.parse(JSON.stringify(base)) as Template;
  const { jwtReadScope: read, jwtRunScope: run, jwtEditScope: edit } = given;
  setCapacity(template, given);
  if (given.resultDays) expireResults(template, given.resultDays);
  if (given.notify) notifyOfFailures(template, given.notify);
  if (given.kmsKey) encryptBucket(template, given.kmsKey);
  if (given.kmsKey && given.kmsScope === "all") encryptTheRest(template, given.kmsKey);
  if (given.permissionsBoundary) boundRoles(template, given.permissionsBoundary);
  if (given.corsOrigins) allowOrigins(template, given.corsOrigins);
  if (given.jwtAudience) acceptAudiences(template, given.jwtAudience);
  if (read && run && edit) requireScopes(template, { read, run, edit });
  // Last, as it takes away the bucket that the others change.
  if (given.bucket && given.prefix) useExistingBucket(template, given.bucket, given.prefix);
  return template;
}
