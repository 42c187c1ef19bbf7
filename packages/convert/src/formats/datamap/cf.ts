// How DataMap's records are laid out for CF readers, in any target that wants that.

import { axisNamesOf, BY_GATE, GATE_LIST, hasGates, loadNotes } from "@sciconv/datamap/outline";
import type { ByteOrder } from "@sciconv/model/internal";
import { byName, type Field, type Scope } from "../../draft.ts";
import { conventions } from "../../passes/attributes/conventions.ts";
import { isNumbers, type Lists } from "../../passes/lists/columns.ts";
import { sharedCounts } from "../../passes/lists/shared-counts.ts";
import { slantRange } from "../../passes/lists/slant-range.ts";
import { type Context, never, type Step, step } from "../../passes/pass.ts";
import { scatter } from "../../passes/scatter/index.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { numericKindOf } from "../../passes/types/cast.ts";

const GATES = "range_gate";

interface CfTarget {
  readonly order: ByteOrder;
  /** Its dimensions have names, which CF asks for. */
  readonly isNetcdf: boolean;
}

/** None for data that never was DataMap. They go right after `origin`. */
export async function cfSteps(
  root: Scope,
  { order, isNetcdf }: CfTarget,
  { signal }: Context,
): Promise<Step[]> {
  const notes = await loadNotes(root.origin, signal);
  const table = root.children.find(({ rows }) => rows);
  if (!notes || !table?.rows) return [];
  const { rows } = table;
  const columns = byName(table.variables);
  // CF allows a coordinate no _FillValue, and no time comes near the default one.
  const time = columns.get(notes.time?.[0] ?? "");
  if (time) time.defaultFillApplies = true;
  // Damaged notes may name a column twice.
  const fields = new Map([...notes.scalars, ...notes.arrays].map((note) => [note[0], note]));
  const lists = [...fields.values()].flatMap(([column, type, more]) => {
    const variable = columns.get(column);
    if (variable?.type.kind !== "ragged" || variable.dimensions.length !== 1) return [];
    // A nested record's shape counts records, not the bytes in its list.
    const shapes = type === "record" ? undefined : columns.get(more?.shapes ?? "");
    const shaped = isNumbers(shapes, 2) && shapes.dimensions[1].size > 1 ? shapes : undefined;
    const name = more?.spelling ?? column;
    const gated = hasGates(notes.kind) && type !== "record" && numericKindOf(variable) !== undefined;
    return {
      variable,
      shapes: shaped,
      axisNames: axisNamesOf(notes.kind, name),
      name,
      gated,
      perEcho: more?.perEcho,
    };
  });
  const byGate = (wanted: string): Field | undefined =>
    lists.find(({ name, gated, shapes }) => name === wanted && gated && !shapes)?.variable;
  const indexed: Lists[] = lists.filter(({ gated, perEcho }) => gated && perEcho);
  const [index, dense, extent] = [byGate(GATE_LIST), byGate(BY_GATE), columns.get("nrang")];
  const gates = [
    step(scatter, {
      rows,
      order,
      axis: [GATES, "range gate"],
      index,
      indexed: index ? indexed : [],
      dense: dense ? [dense] : [],
      extent: isNumbers(extent, 1) ? extent : undefined,
    }),
    step(slantRange, { gates: GATES, first: "frang", spacing: "rsep" }),
  ];
  return [
    step(flatten, { keeps: never }),
    ...(index || dense ? gates : []),
    step(sharedCounts, { rows, lists }),
    ...(isNetcdf ? [step(conventions, "CF-1.8")] : []),
  ];
}
