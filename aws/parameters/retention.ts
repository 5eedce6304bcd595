// How long results are kept.
import { propertiesOf, type Template } from "./template.ts";

export function expireResults(template: Template, days: number): void {
  for (const folder of ["outbox", "jobs", "runs"]) {
    propertiesOf(template, "Bucket").LifecycleConfiguration.Rules.push({
      Id: folder,
      Status: "Enabled",
      Prefix: `${folder}/`,
      ExpirationInDays: days,
      // Expiry only hides an object in a versioned bucket.
      NoncurrentVersionExpiration: { NoncurrentDays: 1 },
    });
  }
}
