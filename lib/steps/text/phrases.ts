// Reading the text that a text step works on, and its lists of words.
import * as z from "zod";
import { SluiceError } from "../../values/errors.ts";
import { isNull, isRecord, type Item, textOf } from "../../values/item.ts";
import { describe } from "../../values/json-write.ts";
import { WordFinder, type WordFinderOptions } from "../../algorithms/word-finder.ts";
import { wrongShape } from "../expect.ts";
import type { CollectionRef } from "../options.ts";
import { readEach, subjectIn } from "../shape/read-items.ts";
import type { StepContext } from "../step.ts";

/** The text of an item or its field; empty for null. */
export function phraseOf(item: Item, field: string | undefined, position: number): string {
  const subject = subjectIn(item, field);
  const text = isNull(subject) ? "" : textOf(subject);
  if (text !== undefined) return text;
  const wanted = field === undefined && isRecord(item) ? "text (name the field that holds it with field)" : "text";
  throw wrongShape(subject, position, wanted);
}

/** The error for an item of a second collection that is not what its option takes. */
export function wrongEntry(option: string, item: Item, position: number, wanted: string): SluiceError {
  return new SluiceError("wrong-shape", `item ${position} of ${option}: expected ${wanted}, found ${describe(item)}`);
}

/** A collection of texts, or of records with one field; empty text for null. */
export function wordsIn(collection: CollectionRef, option: string, context: StepContext): string[] {
  const words = readEach(context.items(collection), context, (item, position) => {
    const subject = subjectIn(item, undefined);
    const word = isNull(subject) ? "" : textOf(subject);
    if (word === undefined) throw wrongEntry(option, item, position, "text, or a record with one field");
    return word;
  });
  return Array.from(words);
}

/** The options of a step that looks for words. */
export const matching = {
  ignoreCase: z.boolean().default(false).describe("Match in any letter case."),
  wholeWords: z.boolean().default(false).describe("Do not match a part of a longer word."),
};

export function finderOf(words: readonly string[], options: WordFinderOptions, context: StepContext): WordFinder {
  const characters = words.reduce((total, word) => total + word.length, 0);
  context.willHold(characters * WordFinder.bytesPerCharacter, "Look for fewer words at a time.");
  return new WordFinder(words, { ...options, tick: () => context.tick() });
}
