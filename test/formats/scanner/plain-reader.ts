// The oracle: it holds the whole text, judges every row and observes every cell, with no kernel, block or thread.
import { peekDataRow } from "../../../lib/formats/delimited/data-rows.ts";
import { misfitFinder } from "../../../lib/formats/delimited/fit.ts";
import { outlineOf } from "../../../lib/formats/delimited/profile.ts";
import { firstOfEach, isWhole, misfitOf, RowJudge } from "../../../lib/formats/delimited/judge.ts";
import { LineQueue } from "../../../lib/formats/delimited/records.ts";
import { groupOf, mergeStats } from "../../../lib/schema/stats.ts";
import { traitsOfText } from "../../../lib/schema/traits.ts";

function profilesOf(rows, { heading, options }) {
  return heading.cells.map((_, column) => {
    const cells = rows.map((row) => row.cells[column] ?? "");
    const groups = cells.map((text) => groupOf(traitsOfText(text, "cell", options.dateFormat), 1, { text }));
    return { stats: mergeStats(groups), outlines: [...new Set(cells.filter(Boolean).map(outlineOf))] };
  });
}

export function readPlainly(text, settings, context) {
  const lines = Array.from(text.matchAll(/(?=[^])([^\r\n]*)(\r\n|\r|\n|$)/g), ([, line, ending]) => [line, ending]);
  const queue = new LineQueue(lines);
  while (queue.line <= settings.heading.skip && queue.peek(0)) queue.drop(1);
  const judge = new RowJudge(settings, context);
  const judged = [];
  for (let row; (row = peekDataRow(queue, settings)); queue.drop(row.lineCount)) {
    const verdict = judge.judge(row);
    judged.push({ verdict, row: { ...row, isEnded: row.isEnded || judge.wasLikeTheRest } });
  }
  const whole = judged.filter(({ verdict, row }) => verdict === "row" && isWhole(row, settings)).map(({ row }) => row);
  const findMisfit = misfitFinder(profilesOf(whole, settings), whole.length, settings);
  const warn = firstOfEach(context.warn);
  const rows = [];
  for (const { verdict, row } of judged.filter(({ verdict }) => verdict !== "skip")) {
    const reason = verdict.reason ?? misfitOf(row, settings, findMisfit, warn);
    if (reason) judge.body.withdraw(row.line);
    if (reason) context.reject({ line: row.line, reason, item: row.fault ? row.text : row.cells });
    else rows.push(row);
  }
  judge.body.finish();
  return {
    cells: rows.map(({ cells }) => settings.heading.cells.map((_, column) => cells[column] ?? "")),
    lines: rows.map(({ line }) => line),
    skipped: judged.filter(({ verdict }) => verdict === "skip").length,
    profiles: profilesOf(rows, settings),
  };
}
