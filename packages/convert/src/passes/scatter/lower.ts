// Replaces lists by grids, and notes how to gather them again.
import {
  type ByteOrder,
  blockOfNumbers,
  rowReader,
  settleAll,
  textAttribute,
  textAttributes,
} from "@sciconv/model/internal";
import { type Axis, type Field, type Scope, segment } from "../../draft.ts";
import type { Lists } from "../lists/columns.ts";
import type { Lowering } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";
import { addFill, byIndex, gridOf, inTurn, type Placement } from "./grids.ts";
import type { ScatterNote } from "./note.ts";
import { type Facts, type Fit, type Sparse, surveySparse } from "./sparse.ts";

export interface ScatterRules extends Sparse {
  readonly rows: Axis;
  /** The name of the new dimension and its coordinate, and what that means. */
  readonly axis: readonly [name: string, longName: string];
  /** The target's. Swapping the lists costs less than swapping the grid. */
  readonly order: ByteOrder;
}

function coordinateOf(axis: Axis, longName: string): Field {
  const type = { kind: "int32" } as const;
  const reader = rowReader(type, [axis.size], (first, count) =>
    blockOfNumbers(
      type.kind,
      Int32Array.from({ length: count }, (_, index) => first + index),
    ),
  );
  return {
    name: axis.name,
    type,
    dimensions: [axis],
    attributes: textAttributes({ long_name: longName }),
    reader,
  };
}

/** The index and the lists that can be placed by it, or none. */
function placeable({ index, axis }: ScatterRules, facts: Facts, { report }: Lowering): (Lists & Fit)[] {
  const leave = ({ name }: Field, why: string): [] => {
    report("warning", `/${segment(name)}`, `${why}, so its lists are not placed along ${axis[0]}`);
    return [];
  };
  if (!index) return [];
  if (facts.fault) return leave(index, `it ${facts.fault}`);
  const others = [...facts.indexed].flatMap(([lists, fit]) =>
    fit.fits ? { ...lists, ...fit } : leave(lists.variable, `its shape does not suit ${index.name}`),
  );
  return [{ variable: index, axisNames: [], inner: [], optional: false, fits: true }, ...others];
}

function entryOf({ variable, shapes, optional }: Lists & Fit): ScatterNote["indexed"][number] {
  return optional || shapes
    ? [variable.name, { optional: optional || undefined, shapes: shapes?.name }]
    : [variable.name];
}

function denseEntryOf(
  variable: Field,
  facts: Facts,
  extent: Field | undefined,
): ScatterNote["dense"][number] {
  const span = facts.dense.get(variable);
  return extent && span?.full
    ? [variable.name, { optional: span.optional || undefined, extent: extent.name }]
    : [variable.name];
}

export async function scatterLists(
  root: Scope,
  rules: ScatterRules,
  context: Lowering,
): Promise<ScatterNote[]> {
  const { rows, order } = rules;
  const facts = await surveySparse(rules, rows.size, context.mayGuess, context.signal);
  const indexed = placeable(rules, facts, context);
  const dense = rules.dense.filter((variable) => facts.dense.get(variable)?.fits);
  const all = [...indexed.map(({ variable }) => variable), ...dense];
  if (all.length === 0 || facts.size === 0) return [];
  await settleAll(all.map((variable) => addFill(variable, context)));

  const make = new Workshop();
  const axis = make.axis(root, rules.axis[0], facts.size);
  const cellOf = ({ variable, axisNames, inner }: Lists & Fit): Axis[] =>
    inner.map((size, nth) =>
      make.sharedAxis(root, axisNames[nth + 1] ?? `${variable.name}_dim${nth + 1}`, size),
    );
  const index: Field | undefined = indexed[0]?.variable;
  const placement = byIndex(all[0], facts, context.mayGuess);
  // The index itself takes no short cut, so that a guess about it is always checked.
  const placementOf = ({ variable }: Lists): Placement =>
    variable === index ? { ...placement, sorted: false } : placement;
  const grids = [
    ...indexed.map((lists) => gridOf(lists, [rows, axis, ...cellOf(lists)], placementOf(lists), order)),
    ...dense.map((variable) => gridOf({ variable }, [rows, axis], inTurn(variable, axis.size), order)),
  ];
  // A grid has no order within a row, so lists that are not sorted are also kept as they were.
  const listed = index && !facts.sorted ? make.axis(root, `${index.name}_entry`, facts.longest) : undefined;
  const copies =
    listed &&
    indexed.map((lists): Field => {
      const { name } = lists.variable;
      const copy = gridOf(lists, [rows, listed, ...cellOf(lists)], inTurn(index, listed.size), order);
      copy.attributes.set("comment", textAttribute(`${name} in its stored order; make edits in ${name}`));
      return { ...copy, name: make.name(root, `${name}_as_listed`) };
    });

  for (const [at, variable] of all.entries()) {
    Object.assign(variable, grids[at]);
    context.report("changed", `/${segment(variable.name)}`, `its lists are placed along ${axis.name}`);
  }
  root.variables.splice(1, 0, coordinateOf(axis, rules.axis[1]));
  root.variables.push(...(copies ?? []));
  const nameOf = ({ name }: Field): string => name;
  return [
    {
      axis: axis.name,
      index: index?.name,
      indexed: indexed.slice(1).map(entryOf),
      dense: dense.map((variable) => denseEntryOf(variable, facts, rules.extent)),
      copies: copies?.map(nameOf),
    },
  ];
}
