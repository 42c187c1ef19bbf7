// The inverse of `scatter`. An entry is wherever some grid has a value, so masking and filling cells both show.
import { type Batch, type Block, offsetsOf, scanRows } from "@sciconv/model/internal";
import { byName, dropUnusedAxes, type Field, type Scope, segment } from "../../draft.ts";
import { floatLists, isNumbers, maskedFloats } from "../lists/columns.ts";
import type { Raising } from "../pass.ts";
import { entryReader } from "./entries.ts";
import { findGrids, type Grids } from "./find-grids.ts";
import { gatherGrid, gatherIndex } from "./lists.ts";
import type { ScatterNote } from "./note.ts";
import { type Occupancy, surveyGrids } from "./occupancy.ts";
import { type Listing, listingInTurn } from "./places.ts";
import { MAX_POSITIONS } from "./sparse.ts";

function gatherDense({ dense, positions }: Grids, found: Occupancy): void {
  const cellOf = new Int32Array(MAX_POSITIONS).fill(-1);
  for (const [cell, position] of positions.entries()) cellOf[position] = cell;
  for (const { grid } of dense) {
    const lengths = found.lengths.get(grid) as Uint16Array;
    const listingAt = (first: number, count: number): Listing =>
      listingInTurn(offsetsOf(lengths.subarray(first, first + count)), positions.length, cellOf);
    gatherGrid(grid, lengths, listingAt, undefined, found.incomplete.has(grid));
  }
}

function reportGaps({ dense }: Grids, { incomplete }: Occupancy, { report }: Raising): void {
  for (const grid of incomplete) {
    const fill = grid.attributes.get("_FillValue")?.value;
    // NaN is what a masked float means, and xarray masks every NaN that it saves.
    if (fill === undefined && !dense.some((it) => it.grid === grid)) continue;
    report(
      "warning",
      `/${segment(grid.name)}`,
      `some values that its lists need are missing, and are ${fill ?? "NaN"}`,
    );
  }
}

/** A copy is dropped, so an edit to it alone would vanish unseen. */
async function checkCopies(
  pairs: readonly (readonly [lists: Field, copy: Field])[],
  rows: number,
  context: Raising,
): Promise<void> {
  const visit = async (
    blocks: ReadonlyMap<Field, Block>,
    _first: number,
    _count: number,
    batch: Batch,
  ): Promise<void> => {
    for (const [lists, copy] of pairs) {
      const [, items] = await floatLists(lists, blocks.get(lists) as Block, batch);
      const visible = maskedFloats(copy, blocks.get(copy) as Block, batch);
      const [own, copied] = [items, visible].map((values) => values.filter((value) => !Number.isNaN(value)));
      if (own.length !== copied.length || own.some((value, at) => value !== copied[at]))
        context.report("warning", `/${segment(copy.name)}`, `it differs from ${lists.name}, which is used`);
    }
  };
  if (pairs.length > 0) await scanRows(pairs.flat(), rows, visit, { signal: context.signal });
}

export async function gatherLists(root: Scope, noted: ScatterNote, context: Raising): Promise<void> {
  const grids = await findGrids(root, noted, context);
  if (typeof grids === "string") return context.stale(`/${segment(noted.axis)}`, grids);
  const { rows, coordinate, indexed } = grids;
  const variables = byName(root.variables);
  const copies = (noted.copies ?? []).map((name) => variables.get(name));
  const released = root.variables.flatMap(({ dimensions }) => dimensions);
  root.variables = root.variables.filter((variable) => variable !== coordinate && !copies.includes(variable));

  const found = await surveyGrids(grids, context.signal);
  const entriesAt = entryReader(grids, found);
  for (const { grid, shapes } of indexed)
    gatherGrid(grid, found.lengths.get(grid) ?? found.entries, entriesAt, shapes, found.incomplete.has(grid));
  gatherDense(grids, found);
  if (grids.index) gatherIndex(grids.index, found.entries, entriesAt);
  else if (noted.index !== undefined && !variables.has(noted.index) && indexed.length > 0) {
    // Without their index, the lists would not say where their values belong.
    const dimensions = [rows, ...coordinate.dimensions];
    const index: Field = {
      ...coordinate,
      name: noted.index,
      type: { kind: "int16" },
      dimensions,
      attributes: new Map(),
    };
    gatherIndex(index, found.entries, entriesAt);
    root.variables.push(index);
  }
  reportGaps(grids, found, context);
  const pairs = noted.indexed.flatMap(([name], at): [Field, Field][] => {
    const [lists, copy] = [indexed.find(({ grid }) => grid.name === name)?.grid, copies[at + 1]];
    return lists && copy?.dimensions[0] === rows && isNumbers(copy, copy.dimensions.length)
      ? [[lists, copy]]
      : [];
  });
  await checkCopies(pairs, rows.size, context);
  dropUnusedAxes(root, released);
}
