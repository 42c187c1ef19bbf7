// Reads both datasets in one pass, block by block. Numbers are made only of blocks whose bytes differ.
import {
  type ArrayData,
  asFixed,
  asList,
  BATCH_BYTES,
  Batch,
  type Block,
  type BlockReader,
  inFile,
  joinMembers,
  type ListBlock,
  lastAtMost,
  listItemType,
  type MemberBlock,
  numbersOf,
  packed,
  product,
  ranges,
  scanArrays,
  shapeOf,
  typeName,
  valuesOf,
  weightOf,
  wordKind,
} from "@sciconv/model/internal";
import { compareNumbers, keyOf, type Meaning, type Tolerances } from "./numbers.ts";
import type { Comparable } from "./structure.ts";
import { indexAt, inside, type Locate, Tally } from "./tally.ts";
import { excerpts } from "./text.ts";
import type { Difference, DiffOptions } from "./types.ts";

/** Some elements of one side. */
interface Operand extends Meaning {
  readonly block: Block;
}

interface Job extends Tolerances {
  readonly tally: Tally;
  readonly batch: Batch;
}

function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  const [left, right] = [a, b].map((it) => new DataView(it.buffer, it.byteOffset, it.length));
  let at = 0;
  for (const end = a.length - 3; at < end; at += 4)
    if (left.getInt32(at, true) !== right.getInt32(at, true)) return false;
  while (at < a.length && a[at] === b[at]) at++;
  return at === a.length;
}

function storedAlike(a: Operand, b: Operand, batch: Batch): boolean {
  if (a.block.form !== "fixed" || typeName(a.type) !== typeName(b.type) || keyOf(a) !== keyOf(b))
    return false;
  const word = wordKind(a.type);
  return equalBytes(packed(a.block, batch), packed(b.block, batch, asFixed(a.block).order, word));
}

async function compareText(
  sides: readonly Operand[],
  count: number,
  locate: Locate,
  job: Job,
): Promise<void> {
  // Where blanks are padding, the other side's cannot be told from them.
  const padded = sides.some(({ type }) => type.kind === "text" && type.padding);
  const texts: string[][] = [];
  for (const { type, block } of sides) {
    const own = padded && type.kind === "text" ? { ...type, padding: "blank" as const } : type;
    texts.push((await valuesOf(own, block, count, job.batch)) as string[]);
  }
  for (const [at, text] of texts[0].entries()) {
    if (text === texts[1][at]) continue;
    job.tally.add();
    if (job.tally.hasRoom)
      job.tally.list(locate(at), excerpts(JSON.stringify(text), JSON.stringify(texts[1][at])));
  }
}

/** Lists of equal length are compared item by item, as many at a time as follow each other. */
async function compareLists(
  sides: readonly Operand[],
  count: number,
  locate: Locate,
  job: Job,
): Promise<void> {
  const lists = sides.map(({ block }) => asList(block));
  const types = sides.map(({ type }) => listItemType(type));
  const [{ offsets }] = lists;
  const lengthAt = (list: ListBlock, at: number): number => list.offsets[at + 1] - list.offsets[at];
  const most = Math.max(1, Math.floor(BATCH_BYTES / Math.max(8, ...types.map(weightOf))));
  const batch = new Batch(job.batch.signal);
  for (let from = 0, to = 0; from < count; from = ++to) {
    while (to < count && lengthAt(lists[0], to) === lengthAt(lists[1], to)) to++;
    for (const [skipped, items] of ranges(offsets[to] - offsets[from], most)) {
      batch.signal?.throwIfAborted();
      batch.recycle();
      const parts: Operand[] = [];
      for (const [side, list] of lists.entries()) {
        const block = await list.items(list.offsets[from] + skipped, items, batch);
        parts.push({ ...sides[side], type: types[side], block });
      }
      const locateItem: Locate = (position) => {
        const item = offsets[from] + skipped + position;
        const list = lastAtMost(offsets, item);
        return inside(locate(list), `[${item - offsets[list]}]`);
      };
      await compareBlocks(parts, items, locateItem, { ...job, batch });
    }
    if (to === count) return;
    job.tally.add();
    const lengths = lists.map((list) => `a list of ${lengthAt(list, to)}`);
    if (job.tally.hasRoom) job.tally.list(locate(to), lengths);
  }
}

async function compareMembers(
  sides: readonly Operand[],
  count: number,
  locate: Locate,
  job: Job,
): Promise<void> {
  const members = sides.map(({ type }) => (type.kind === "compound" ? type.members : []));
  for (const { name, shape = [] } of members[0]) {
    const parts = sides.map(({ block }, side): Operand => {
      const at = members[side].findIndex((member) => member.name === name);
      return {
        type: members[side][at].type,
        attributes: new Map(),
        block: (block as MemberBlock).members[at],
      };
    });
    const size = product(shape);
    const locateMember: Locate = (position) =>
      inside(
        locate(Math.floor(position / size)),
        `.${name}${shape.length > 0 ? `[${indexAt(position % size, shape).join(", ")}]` : ""}`,
      );
    await compareBlocks(parts, count * size, locateMember, job);
  }
}

async function compareBlocks(
  sides: readonly Operand[],
  count: number,
  locate: Locate,
  job: Job,
): Promise<void> {
  const [a, b] = sides;
  if (count === 0 || storedAlike(a, b, job.batch)) return;
  if (a.type.kind === "text") return compareText(sides, count, locate, job);
  if (a.type.kind === "ragged") return compareLists(sides, count, locate, job);
  if (a.type.kind === "compound") return compareMembers(sides, count, locate, job);
  const stored = sides.map(({ type, block }) => numbersOf(block, wordKind(type), job.batch));
  compareNumbers(sides, stored, locate, job.tally, job);
}

/** Errors say which of the two files they are about. */
function readerIn(reader: BlockReader, file: string | undefined): BlockReader {
  return {
    read: async (region, batch) => {
      try {
        return await reader.read(region, batch);
      } catch (error) {
        throw inFile(error, file);
      }
    },
  };
}

export async function valueDifferences(
  pairs: readonly Comparable[],
  files: readonly (string | undefined)[],
  { signal, limit, tolerance, relativeTolerance }: DiffOptions & { readonly limit: number },
): Promise<Difference[]> {
  // As one compound, the two are read in step, and columns of a table together.
  const arrays = pairs.map(({ path, a, b }) => {
    const both: ArrayData = {
      type: { kind: "compound", members: [a, b] },
      dimensions: a.dimensions,
      reader: {
        ...joinMembers([readerIn(a.reader, files[0]), readerIn(b.reader, files[1])]),
        rowBytes: Math.max(a.reader.rowBytes ?? 0, b.reader.rowBytes ?? 0),
      },
    };
    return { ...both, path, sides: [a, b], tally: new Tally(limit) };
  });
  await scanArrays(
    arrays,
    ({ sides, tally }, block, batch, first, count) =>
      compareBlocks(
        sides.map((side, at) => ({ ...side, block: (block as MemberBlock).members[at] })),
        count,
        (position) => ({ index: indexAt(first + position, shapeOf(sides[0])), part: "" }),
        { tally, batch, tolerance, relativeTolerance },
      ),
    { signal, ordered: true },
  );
  return arrays.flatMap(({ path, tally: { count, largest, first } }): Difference[] => {
    if (count === 0) return [];
    const by =
      largest === undefined ? "" : `, by ${count > 1 ? "up to " : ""}${Number(largest.toPrecision(6))}`;
    const message = `${count === 1 ? "1 value differs" : `${count} values differ`}${by}`;
    return [{ kind: "values", path, message, count, largest, first }];
  });
}
