// A record's time is in the file twice: in the time coordinate, and in fields such as time.hr. An edit to either shows.
import {
  type Clock,
  clockOf,
  digestOf,
  microsecondsOf,
  type Notes,
  partsOf,
} from "@sciconv/datamap/internal";
import {
  arrayOf,
  type Batch,
  type Block,
  blockOfNumbers,
  exactly,
  readRows,
  rowReader,
  scanRows,
  textOf,
  unixClockOf,
  wordKind,
} from "@sciconv/model/internal";
import { byName, type Field, type Scope } from "../../draft.ts";
import { floatsOf, isFillOf, isNumbers, readFloats } from "../../passes/lists/columns.ts";
import type { Context, Step } from "../../passes/pass.ts";

/** Microseconds since 1970, or undefined for units that we do not know. xarray picks its own after an edit. */
async function coordinateTimes(time: Field, signal?: AbortSignal): Promise<Float64Array | undefined> {
  const [units = "", calendar = ""] = ["units", "calendar"].map((name) => textOf(time.attributes.get(name)));
  const clock = unixClockOf(units, calendar);
  if (!clock) return undefined;
  const [step, epoch] = [clock[0] * 1e6, Math.round(clock[1] * 1e6)];
  const isFill = isFillOf(time);
  return (await readFloats(time, signal)).map((value) => {
    const since1970 = epoch + Math.round(value * step);
    return isFill(value) || !Number.isSafeInteger(since1970) ? Number.NaN : since1970;
  });
}

async function fieldTimes(
  fields: readonly Field[],
  rows: number,
  signal?: AbortSignal,
): Promise<Float64Array> {
  const times = new Float64Array(rows);
  const visit = (blocks: ReadonlyMap<Field, Block>, first: number, count: number, batch: Batch): void => {
    const parts = fields.map((field) => floatsOf(field, blocks.get(field), batch));
    for (let row = 0; row < count; row++) times[first + row] = microsecondsOf(parts.map((part) => part[row]));
  };
  await scanRows(fields, rows, visit, { signal });
  return times;
}

/** `times` is NaN for the rows that stay as they are. */
function rewriteFields(fields: readonly Field[], clock: Clock, times: Float64Array): void {
  for (const [part, field] of fields.entries()) {
    const before = { ...field };
    const kind = wordKind(field.type);
    field.reader = rowReader(field.type, [times.length], async (first, count, batch) => {
      const values = floatsOf(before, await readRows(before, first, count, batch), batch);
      const edited = values.map((value, row) =>
        Number.isNaN(times[first + row]) ? value : partsOf(times[first + row], clock)[part],
      );
      return blockOfNumbers(kind, arrayOf(kind, edited));
    });
  }
}

async function settle(
  table: Scope,
  [name, digest]: readonly [string, number],
  { signal, report }: Context,
): Promise<void> {
  const columns = byName(table.variables);
  const time = columns.get(name);
  if (!time) return;
  const path = `/${table.name}/${name}`;
  const clock = clockOf((field) => isNumbers(columns.get(field), 1));
  const stated = isNumbers(time, 1) ? await coordinateTimes(time, signal) : undefined;
  if (!clock || !stated) {
    const why = clock ? "its type or units are not understood" : "the time fields are gone";
    return report("lost", path, `it is left out, and ${why}`);
  }
  const fields = clock.fields
    .flatMap((field) => columns.get(field) ?? [])
    .filter((field) => isNumbers(field, 1));
  const own = await fieldTimes(fields, stated.length, signal);
  const edited = stated.map((value, row) => (Math.abs(value - own[row]) >= 1 ? value : Number.NaN));
  if (edited.every(Number.isNaN)) return;
  const fit = (value: number): boolean =>
    Number.isNaN(value) ||
    partsOf(value, clock).every((part, at) =>
      fields[at] ? exactly(wordKind(fields[at].type), part) !== undefined : part === 0,
    );
  if (digestOf(own) === digest && edited.every(fit)) rewriteFields(fields, clock, edited);
  else if (digestOf(stated) !== digest)
    report(
      "lost",
      path,
      `it disagrees with ${clock.fields[0]} and the other time fields, which are written as they are`,
    );
}

export function settleTimes(table: Scope, { time }: Notes): Step {
  return {
    name: "settle-times",
    async run(_root, context) {
      if (time) await settle(table, time, context);
      return [];
    },
  };
}
