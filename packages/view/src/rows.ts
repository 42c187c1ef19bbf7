// Reads a sheet's rows, a few at a time.
import {
  BATCH_BYTES,
  Batch,
  type Block,
  checkpoint,
  concatBlocks,
  type DataType,
  joinRegions,
  listItemType,
  product,
  type Region,
  Shelf,
  settleAll,
  sliceBlock,
  stepsIn,
  type Tile,
  tightened,
  UnsupportedError,
  type Values,
  type Variable,
  valuesOf,
  weightOf,
} from "@sciconv/model/internal";
import { cellOf, regionOf, rowsOf, type Sheet } from "./sheet.ts";

/** Consecutive rows, few enough to turn into text at once. */
export interface Rows {
  /** The part of the sheet's axes that was read, of which these are `count` rows from `first` on. */
  readonly region: Region;
  readonly first: number;
  readonly count: number;
  /** Of each field, for these rows. */
  readonly values: readonly Values[];
  /** Of each axis that has a coordinate, for the whole region. */
  readonly coordinates: readonly (Values | undefined)[];
}

export interface RowOptions {
  readonly signal?: AbortSignal;
  /** Only these rows. */
  readonly range?: { readonly first: number; readonly count: number };
  /** Only so many items of each ragged list. */
  readonly listItems?: number;
}

/** Strings that die young are cheap, so few values are turned into text at once. */
const USUAL_VALUES = 8192;
const USUAL_VALUES_PER_FIELD = 128;
/** A row is held as text, whole. */
const MAX_ROW_VALUES = 1 << 22;
/** About as much text as a number makes. */
const BYTES_PER_VALUE = 8;

function costOf(type: DataType): number {
  return type.kind === "char" ? 1 / BYTES_PER_VALUE : Math.max(1, weightOf(type) / BYTES_PER_VALUE);
}

/** The cost of the items in the lists among some elements. */
function listCost(type: DataType, block: Block, first: number, count: number): number {
  if (block.form === "list")
    return (block.offsets[first + count] - block.offsets[first]) * costOf(listItemType(type));
  if (block.form === "fixed" || type.kind !== "compound") return 0;
  return type.members.reduce((total, member, index) => {
    const each = product(member.shape ?? []);
    return total + listCost(member.type, block.members[index], first * each, count * each);
  }, 0);
}

function tight(block: Block, batch: Batch): Block {
  if (block.form === "members") return { ...block, members: block.members.map((it) => tight(it, batch)) };
  return block.form === "fixed" ? tightened(block, batch) : block;
}

function clipLists(type: DataType, block: Block, most: number, batch: Batch): Block {
  if (block.form === "members" && type.kind === "compound") {
    const members = type.members.map((member, index) =>
      clipLists(member.type, block.members[index], most, batch),
    );
    return { ...block, members };
  }
  if (block.form !== "list" || type.kind !== "ragged") return block;
  const { offsets } = block;
  const clipped = Array.from(
    offsets.subarray(1),
    (end, index): Block => ({
      form: "list",
      offsets: Float64Array.of(0, Math.min(most, end - offsets[index])),
      items: async (first, count, within) =>
        clipLists(type.element, await block.items(offsets[index] + first, count, within), most, within),
    }),
  );
  return concatBlocks(type, clipped, batch);
}

/** Boxes that hold the elements of a region from `first` on, in order. */
function* boxesOf({ start, count, step }: Region, first: number, length: number): Generator<Region> {
  const strides = count.map((_, axis) => product(count.slice(axis + 1)));
  for (let at = first; at < first + length; ) {
    const left = first + length - at;
    const index = count.map((size, axis) => Math.floor(at / strides[axis]) % size);
    const along = strides.findIndex((stride) => at % stride === 0 && stride <= left);
    const sizes = count.map((size, axis) => {
      if (axis === along) return Math.min(size - index[axis], Math.floor(left / strides[axis]));
      return axis < along ? 1 : size;
    });
    yield { start: start.map((from, axis) => from + index[axis] * step[axis]), count: sizes, step };
    at += product(sizes);
  }
}

function* stepsOver(sheet: Sheet, rowCost: number, { range }: RowOptions): Generator<Tile> {
  const { fields } = sheet;
  const whole = rowsOf(sheet);
  const fetched =
    fields.reduce((most, { reader }) => Math.max(most, reader.rowBytes ?? 0), 1) * (whole.step[0] ?? 1);
  const rows = Math.min(
    Math.ceil(BATCH_BYTES / BYTES_PER_VALUE / rowCost),
    Math.ceil(BATCH_BYTES / fetched) * product(whole.count.slice(1)),
  );
  for (const box of range ? boxesOf(whole, range.first, range.count) : [whole])
    yield* stepsIn(fields[0], box, rows);
}

export function tooWide({ isTable }: Sheet, { name, shape }: Variable, most: string): UnsupportedError {
  return new UnsupportedError(`one row would have more than ${most}`, {
    place: `variable ${name}`,
    hint:
      isTable && shape.length > 1
        ? "Name the column as the path, or take a part of its cells with --slice."
        : undefined,
  });
}

function checkRow(sheet: Sheet, costs: readonly number[]): void {
  if (costs.reduce((total, cost) => total + cost, 0) <= MAX_ROW_VALUES) return;
  const largest = costs.indexOf(costs.reduce((most, cost) => Math.max(most, cost)));
  throw tooWide(sheet, sheet.fields[largest], `${MAX_ROW_VALUES} values`);
}

/** Reads the coordinates of each step, but not again where it has the same as the step before. */
function coordinateReader(
  { axes, spans }: Sheet,
  signal?: AbortSignal,
): (region: Region) => Promise<Rows["coordinates"]> {
  const last: { key: string; values: Promise<Values> }[] = [];
  return ({ start, count, step }) =>
    settleAll(
      axes.map(async ({ coordinate, dimension }, axis) => {
        if (!coordinate) return undefined;
        const key = `${start[axis]} ${count[axis]}`;
        if (last[axis]?.key !== key) {
          const span = { start: start[axis], count: count[axis], step: step[axis] };
          const region = regionOf(coordinate.dimensions, new Map(spans).set(dimension, span));
          last[axis] = { key, values: coordinate.read({ ...region, signal }) };
        }
        return last[axis].values;
      }),
    );
}

export async function* readRows(sheet: Sheet, options: RowOptions = {}): AsyncGenerator<Rows> {
  const { signal, range, listItems } = options;
  const { fields } = sheet;
  if (fields.length === 0) return;
  const cells = fields.map((field) => cellOf(sheet, field));
  const sizes = cells.map(({ count }) => product(count));
  const costs = fields.map(({ type }, index) => costOf(type) * sizes[index]);
  checkRow(sheet, costs);
  const rowCost = costs.reduce((total, cost) => total + cost, 1);
  const budget = Math.max(USUAL_VALUES, USUAL_VALUES_PER_FIELD * fields.length);
  const readCoordinates = coordinateReader(sheet, signal);
  const shelf = range ? undefined : new Shelf();
  const [batch, listBatch] = [new Batch(signal, shelf), new Batch(signal)];
  batch.breadth = fields.length;
  const readField = async (region: Region, index: number): Promise<Block> => {
    const { type, reader } = fields[index];
    if (sizes[index] === 0) return concatBlocks(type, [], batch);
    const within = batch.narrowed(joinRegions(rowsOf(sheet), cells[index]));
    const block = tight(await reader.read(joinRegions(region, cells[index]), within), batch);
    return listItems ? clipLists(type, block, listItems, batch) : block;
  };
  try {
    for (const { region } of stepsOver(sheet, rowCost, options)) {
      batch.recycle();
      const blocks = await settleAll(fields.map((_, index) => readField(region, index)));
      const coordinates = await readCoordinates(region);
      const listCosts = (first: number, count: number): number[] =>
        fields.map(({ type }, index) =>
          listCost(type, blocks[index], first * sizes[index], count * sizes[index]),
        );
      for (let first = 0, total = product(region.count); first < total; ) {
        await checkpoint(signal);
        let count = Math.min(total - first, Math.ceil(budget / rowCost));
        while (count > 1 && listCosts(first, count).reduce((sum, cost) => sum + cost) > 8 * budget)
          count = Math.ceil(count / 2);
        checkRow(sheet, listCosts(first, count));
        listBatch.recycle();
        const values = await settleAll(
          fields.map(({ type }, index) => {
            const elements = count * sizes[index];
            const block = sliceBlock(type, blocks[index], first * sizes[index], elements, batch);
            return valuesOf(type, block, elements, listBatch);
          }),
        );
        yield { region, first, count, values, coordinates };
        first += count;
      }
    }
  } finally {
    await shelf?.close();
  }
}
