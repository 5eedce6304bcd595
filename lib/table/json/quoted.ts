// A field of JSON that a reader has laid out as bare text, since most steps want a string's text and not its JSON.
import { Sql, sql } from "../sql/fragment.ts";

/** Where the field holds anything but a plain string, the text is a tag and then this JSON. */
export interface Tagged {
  readonly condition: Sql;
  readonly json: Sql;
}

/** The field's JSON, which also knows how to get at the text without going through that. */
export class QuotedText extends Sql {
  readonly text: Sql;
  readonly tagged: Tagged | undefined;

  constructor(text: Sql, tagged?: Tagged) {
    const quoted = sql`('"' || ${text} || '"')`;
    super([tagged ? sql`(case when ${tagged.condition} then ${tagged.json} else ${quoted} end)` : quoted]);
    this.text = text;
    this.tagged = tagged;
  }
}

/** The text of a field whose values are all plain strings, none of them empty. */
export function plainTextOf(json: Sql): Sql | undefined {
  return json instanceof QuotedText && json.tagged === undefined ? json.text : undefined;
}
