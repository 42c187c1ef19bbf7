// A virtual dataset: selections of other datasets, each mapped element by element onto a selection of its own.

import {
  Batch,
  type BlockReader,
  copyBox,
  overlapOf,
  packed,
  packedBlock,
  product,
  type Region,
  tilesOf,
  wholeRegion,
} from "@sciconv/model/internal";
import { Cursor } from "../cursor.ts";
import { follow, type Located } from "../file.ts";
import { readGlobalObject } from "../heap/global.ts";
import { type Datatype, sameType, somePart } from "../message/datatype.ts";
import { parseSelection, type Selection } from "../message/selection.ts";
import type { StoredDataset } from "../object/object.ts";
import { latticeOf, type Stretches } from "./lattice.ts";

const THIS_FILE = ".";
const [EARLIER_FILE, EARLIER_PATH, SAME_FILE] = [1, 2, 4];

interface StoredMapping {
  readonly file: string;
  readonly path: string;
  readonly from: Selection;
  readonly to: Selection;
}

interface Mapping {
  readonly reader: BlockReader;
  readonly from: readonly Stretches[];
  readonly to: readonly Stretches[];
}

async function readMappings({ storage, what, start, data }: Cursor): Promise<StoredMapping[]> {
  const block = await readGlobalObject(new Cursor(storage, what, start, data), "list of mappings");
  if (!block) return [];
  const version = block.version(0, 1);
  const mappings: StoredMapping[] = [];
  for (let left = block.length(); left > 0; left--) {
    // Virtual datasets that are made of each other multiply their mappings.
    storage.take({ attributes: 2 });
    const flags = version ? block.uint(1) : 0;
    const name = (earlier: number, key: "file" | "path"): string =>
      flags & earlier ? (mappings[block.length()]?.[key] ?? "") : block.name();
    const [file, path] = [
      flags & SAME_FILE ? THIS_FILE : name(EARLIER_FILE, "file"),
      name(EARLIER_PATH, "path"),
    ];
    mappings.push({ file, path, from: parseSelection(block), to: parseSelection(block) });
  }
  block.verify();
  // A percent sign is doubled, since one alone numbers the files of a mapping with no end.
  return mappings.map((it) => ({
    ...it,
    file: it.file.replaceAll("%%", "%"),
    path: it.path.replaceAll("%%", "%"),
  }));
}

function pointsIntoFile(type: Datatype): boolean {
  return somePart(type, (part) => part.class === "variable" || part.class === "reference");
}

async function resolve(
  virtual: Located<StoredDataset>,
  stored: StoredMapping,
  open: (source: Located<StoredDataset>) => Promise<BlockReader>,
): Promise<Mapping> {
  const { storage, family } = virtual.file;
  const { type, space } = virtual.object;
  const { file, path } = stored;
  const refuse = (why: string): Error =>
    storage.unsupported(
      `it is virtual, with values from ${path}${file === THIS_FILE ? "" : ` in the file ${file}`}, ${why}`,
    );
  const irregular = "through a selection that is unlimited or irregular, which sciconv cannot follow";
  const to = latticeOf(stored.to, space.shape);
  if (!to) throw refuse(irregular);
  const found = await follow(
    virtual,
    file === THIS_FILE ? { kind: "soft", path: `/${path}` } : { kind: "external", file, path },
  );
  if (found?.object.kind !== "dataset")
    throw refuse(file === THIS_FILE ? "which does not exist" : family.absence);
  const source = { file: found.file, object: found.object };
  const { shape } = source.object.space;
  if (!sameType(source.object.type, type)) throw refuse("which has another type");
  if (source.file !== virtual.file && pointsIntoFile(type))
    throw refuse("whose strings, lists or references sciconv cannot follow");
  const from = latticeOf(stored.from, shape);
  if (!from) throw refuse(irregular);
  const elements = (axes: readonly Stretches[]): number => product(axes.map(({ count }) => count));
  const inside = from.length === shape.length && from.every(({ end }, axis) => end <= shape[axis]);
  if (!inside || to.length !== space.shape.length || elements(from) !== elements(to))
    throw refuse("which has another shape");
  return { reader: await open(source), from, to };
}

/** Reads `length` consecutive elements of a mapping's source. */
async function readSource(
  { reader, from }: Mapping,
  first: number,
  length: number,
  out: Uint8Array,
  batch: Batch,
): Promise<void> {
  for (let done = 0, filled = 0; done < length; ) {
    const start = from.map(() => 0);
    const count = from.map(() => 1);
    for (
      let axis = from.length - 1, rest = first + done;
      axis >= 0;
      rest = Math.floor(rest / from[axis--].count)
    ) {
      const [index, run] = from[axis].indexOf(rest % from[axis].count);
      start[axis] = index;
      if (axis === from.length - 1) count[axis] = Math.min(run, length - done);
    }
    batch.recycle();
    const bytes = packed(await reader.read({ start, count, step: from.map(() => 1) }, batch), batch);
    out.set(bytes, filled);
    filled += bytes.length;
    done += product(count);
  }
}

function boxOf(axes: readonly Stretches[]): Region {
  const count = axes.map((stretches) => stretches.count);
  return { ...wholeRegion(count), start: axes.map((stretches) => stretches.indexOf(0)[0]) };
}

/** Whether a mapping joins two boxes that differ only in axes of length 1, as most do. */
function joinsBoxes({ from, to }: Mapping): boolean {
  const outline = (axes: readonly Stretches[]): string =>
    String(axes.flatMap(({ count }) => (count > 1 ? count : [])));
  return [...from, ...to].every(({ isSolid }) => isSolid) && outline(from) === outline(to);
}

/** Copies what such a mapping has of a region, in one read. */
async function placeBox(
  { reader, from, to }: Mapping,
  region: Region,
  out: Uint8Array,
  size: number,
  batch: Batch,
): Promise<void> {
  const { inTile, inRegion } = overlapOf(region, boxOf(to));
  if (product(inTile.count) === 0) return;
  const long = to.flatMap(({ count }, axis) => (count > 1 ? axis : []));
  const twins = from.map(({ count }) => (count > 1 ? long.shift() : undefined));
  const along = (values: readonly number[], otherwise: number): number[] =>
    twins.map((axis) => (axis === undefined ? otherwise : values[axis]));
  const corner = boxOf(from).start;
  const source = {
    start: along(inTile.start, 0).map((index, axis) => corner[axis] + index),
    count: along(inTile.count, 1),
    step: along(inTile.step, 1),
  };
  const bytes = packed(await reader.read(source, batch.narrowed(boxOf(from))), batch);
  copyBox(
    { bytes: out, shape: region.count },
    inRegion.start,
    { bytes, shape: inTile.count },
    wholeRegion(inTile.count),
    size,
  );
}

/** Copies what any other mapping has of a region, one row at a time. */
async function placeRows(
  mapping: Mapping,
  region: Region,
  out: Uint8Array,
  size: number,
  batch: Batch,
): Promise<void> {
  const { to } = mapping;

  const last = to.length - 1;
  for (const { region: row, first } of tilesOf(region, region.count[last])) {
    batch.signal?.throwIfAborted();
    const outer = to.slice(0, last).map((stretches, axis) => stretches.numberOf(row.start[axis]));
    if (outer.some(([, run]) => run === 0)) continue;
    const base = outer.reduce((flat, [number], axis) => (flat + number) * to[axis + 1].count, 0);
    for (let at = 0; at < row.count[last]; ) {
      const [number, run] = to[last].numberOf(row.start[last] + at * row.step[last]);
      const length = Math.min(run, row.step[last] === 1 ? row.count[last] - at : 1);
      if (length > 0)
        await readSource(mapping, base + number, length, out.subarray((first + at) * size), batch);
      at += length || 1;
    }
  }
}

/** `unmapped` gives the elements that no mapping covers. */
export async function virtualReader(
  virtual: Located<StoredDataset>,
  pointer: Cursor,
  unmapped: BlockReader,
  open: (source: Located<StoredDataset>) => Promise<BlockReader>,
): Promise<BlockReader> {
  const mappings: Mapping[] = [];
  for (const stored of await readMappings(pointer)) mappings.push(await resolve(virtual, stored, open));
  return {
    async read(region, batch) {
      const out = packed(await unmapped.read(region, batch), batch);
      const scratch = new Batch(batch.signal, batch.shelf);
      const reaches = ({ to }: Mapping): boolean =>
        to.every((stretches, axis) => {
          const end = region.start[axis] + region.count[axis] * region.step[axis];
          return stretches.count > 0 && stretches.end > region.start[axis] && stretches.indexOf(0)[0] < end;
        });
      for (const mapping of mappings.filter(reaches)) {
        scratch.recycle();
        await (joinsBoxes(mapping) ? placeBox : placeRows)(
          mapping,
          region,
          out,
          virtual.object.type.size,
          scratch,
        );
      }
      return packedBlock(out, "little");
    },
  };
}
