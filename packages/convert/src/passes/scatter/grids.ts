// Lists, read as grids.
import {
  asList,
  type Batch,
  type ByteOrder,
  encodeNumbers,
  leafType,
  missingMarkers,
  numericAttribute,
  product,
  readRows,
  rowReader,
  shapeOf,
  UnsupportedError,
  unlikelyValue,
  unusedValue,
  wordKind,
} from "@sciconv/model/internal";
import type { Axis, Field } from "../../draft.ts";
import { floatLists, frozen, innerShapeReader, type Lists } from "../lists/columns.ts";
import { holds } from "../missing/default-fill.ts";
import { type Lowering, rarely } from "../pass.ts";
import { applyCast, numericKindOf, widerKind } from "../types/cast.ts";
import { type Listing, listingInTurn, listingOf, placesOf, scatterItems } from "./places.ts";
import { checkGuess, type Facts } from "./sparse.ts";

/** Says in which cells the entries of some rows go. */
export interface Placement {
  listingAt(first: number, count: number, batch: Batch): Promise<Listing>;
  /** Whether the cells rise within each row. */
  readonly sorted: boolean;
}

/** Gives the variable a `_FillValue` that it does not hold, in a wider type if it holds them all. */
export async function addFill(variable: Field, context: Lowering): Promise<void> {
  const kind = numericKindOf(variable);
  if (!kind || kind === "float16")
    throw new TypeError(`${variable.name} holds no numbers that can be marked`);
  const usual = unlikelyValue(kind);
  const taken = await rarely(variable, (block, batch) => holds(block, kind, usual, batch), context);
  const fill = taken ? await unusedValue(variable, kind, context.survey) : usual;
  if (fill !== undefined) {
    variable.attributes.set("_FillValue", numericAttribute(kind, [fill]));
    return;
  }
  const wider = widerKind(kind);
  if (!wider)
    throw new UnsupportedError("no value is free to mark what is missing", {
      place: `variable ${variable.name}`,
    });
  applyCast(variable, kind, { kind: wider });
  return addFill(variable, context);
}

/** Each entry goes to the position that the index names. A `guessed` index is checked as it is read. */
export function byIndex(column: Field, { size, sorted }: Facts, guessed: boolean): Placement {
  const index = frozen(column);
  const listingAt: Placement["listingAt"] = (first, count, batch) =>
    batch.once(index, `${first}+${count}`, async () => {
      const [offsets, positions] = await floatLists(index, await readRows(index, first, count, batch), batch);
      if (guessed) checkGuess(offsets, positions, size);
      return listingOf(offsets, size, positions, batch);
    });
  return { listingAt, sorted };
}

/** As many entries as the column has go to the positions from 0 on. */
export function inTurn(column: Field, size: number): Placement {
  const lists = frozen(column);
  return {
    listingAt: async (first, count, batch) =>
      listingInTurn(asList(await readRows(lists, first, count, batch)).offsets, size),
    sorted: true,
  };
}

/** `dimensions` are the rows, the positions, and those of a cell. The variable must have had `addFill`. */
export function gridOf(
  { variable, shapes }: Pick<Lists, "variable" | "shapes">,
  dimensions: Axis[],
  { listingAt, sorted }: Placement,
  order: ByteOrder,
): Field {
  const lists = frozen(variable);
  const kind = wordKind(leafType(variable.type));
  const format = {
    kind,
    order,
    filler: encodeNumbers(kind, missingMarkers(variable.attributes, kind).slice(0, 1), order),
  };
  const shape = shapeOf({ dimensions });
  const [rowItems, inner] = [product(shape.slice(1)), shape.slice(2)];
  const innerAt = innerShapeReader(shapes);
  const reader = rowReader({ kind }, shape, async (first, count, batch) => {
    const { offsets, items } = asList(await readRows(lists, first, count, batch));
    // Lists that fill every cell, in order, are the grid already.
    if (sorted && offsets[count] === count * rowItems) return items(0, offsets[count], batch);
    // Asked for together, the index and the lists are taken from the same rows while those are in the cache.
    const reading = [listingAt(first, count, batch), items(0, offsets[count], batch)] as const;
    await Promise.allSettled(reading);
    const [listing, listed] = [await reading[0], await reading[1]];
    const places = placesOf(listing, offsets, inner, await innerAt(first, count, batch));
    return scatterItems(listed, places, count * rowItems, format, batch);
  });
  return { ...frozen(variable), type: { kind }, dimensions, reader };
}
