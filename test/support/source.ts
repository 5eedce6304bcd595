import { fileOf, inTempFolder } from "../../lib/engine/in-memory.ts";
import { openInputs } from "../../lib/formats/inputs.ts";

/** Open a file with the readers alone, and hand its source to `use`. */
export const opened = (content, use, options = {}) =>
  inTempFolder(async (folder) => {
    let files = 0;
    const context = { tempPath: () => `${folder}/${files++}`, warn() {}, tick() {}, reject() {} };
    const [{ source }] = await openInputs([await fileOf(content, folder)], options, context);
    return use(source);
  });
