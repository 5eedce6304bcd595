// An XML file as a stream of events. No DTD is read, and no entity but XML's own five is expanded.
import { SaxesParser } from "saxes";
import { messageOf, SluiceError } from "../../values/errors.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { text } from "../../values/problems/text.ts";
import { formatLimits } from "../limits.ts";
import { blocksOf } from "../text/blocks.ts";

export interface XmlListener<Found> {
  open(name: string, attributes: Readonly<Record<string, string>>, line: number): void;
  text(text: string): void;
  close(): void;
  /** What it has found since it was last asked, which is after each block. */
  take(): Iterable<Found>;
}

function badXml(error: Error, line: number, isAtEnd: boolean): SluiceError {
  const why = messageOf(error).replace(/^\d+:\d+: |\.$/g, "");
  let message = text`the XML is broken on ${{ line }}: ${why}. Mend it there.`;
  if (isAtEnd) message = `the XML is cut short (${why}). Send the whole file.`;
  else if (/entity/.test(why))
    message = text`${{ line }} of the XML has a bare & or an entity, and entities are never expanded. Write the character itself, and & as &amp;.`;
  return new SluiceError("bad-xml", message, { cause: error });
}

/** Tell the listener of a UTF-8 file's content, and pass on what it finds. */
export function* walkXml<Found>(path: string, listener: XmlListener<Found>, tick: () => void): Generator<Found> {
  const parser = new SaxesParser();
  let depth = 0;
  let sinceTag = 0;
  let isAtEnd = false;
  const tooMuch = (what: string, limit: number, advice: string): Error =>
    overLimit(text`${what} on ${{ line: parser.line }}`, limit, advice);
  parser.on("error", (error) => {
    throw badXml(error, parser.line, isAtEnd);
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > formatLimits.xmlDepth)
      throw tooMuch("the XML is nested too deeply", formatLimits.xmlDepth, "Flatten it.");
    sinceTag = 0;
    listener.open(name, attributes as Record<string, string>, parser.line);
  });
  parser.on("closetag", () => {
    depth--;
    listener.close();
  });
  parser.on("text", (text) => listener.text(text));
  parser.on("cdata", (text) => listener.text(text));
  let attributes = 0;
  parser.on("opentagstart", () => void (attributes = 0));
  parser.on("attribute", () => {
    if (++attributes > limits.columns)
      throw overLimit(
        text`a tag on ${{ line: parser.line }} has too many attributes`,
        limits.columns,
        "Make them elements.",
      );
  });

  const decoder = new TextDecoder();
  let hasStarted = false;
  for (const block of blocksOf(path)) {
    tick();
    sinceTag += block.length;
    if (sinceTag > limits.lineBytes)
      throw tooMuch("the XML has too many bytes between tags", limits.lineBytes, "Split it.");
    const chunk = decoder.decode(block, { stream: true });
    // XML allows nothing before its declaration, but templates often leave a blank line there.
    parser.write(hasStarted ? chunk : chunk.replace(/^(\s+)(<\?xml [^>]*>)/, "$2$1"));
    hasStarted = true;
    yield* listener.take();
  }
  isAtEnd = true;
  parser.close();
}
