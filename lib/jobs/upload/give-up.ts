import { failedReport } from "../../values/report.ts";
import type { Services } from "../services.ts";
import type { Notice } from "./s3-events.ts";
import { GAVE_UP, settle } from "./settle.ts";

const REPORT = failedReport({
  code: GAVE_UP,
  message:
    "every attempt at this upload broke off. The upload function's log says why. " +
    "Mend that, then redrive the dead-letter queue or upload the file again.",
});

/** Give a report and an event to an upload whose message has used up its attempts, unless it has them. */
export function giveUp(services: Services, notice: Notice): Promise<void> {
  return settle(services, notice, {
    accepts: () => true,
    async outcomeOf({ upload, announced, givenUp }) {
      const isOvertaken = notice.sequencer !== undefined && upload.sequencer !== notice.sequencer;
      const hasOwnMessage = isOvertaken && !announced && !givenUp;
      return hasOwnMessage ? undefined : { report: REPORT };
    },
  });
}
