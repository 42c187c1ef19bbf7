// Columns of lists become CF contiguous ragged arrays. Those whose lists are equally long share a dimension and a
// count, and keep the axes that do not vary.
import {
  arrayOf,
  asList,
  type Batch,
  type Block,
  blockOfNumbers,
  concatBlocks,
  lastAtMost,
  lazyLists,
  listItemType,
  offsetsOf,
  product,
  readRows,
  rowReader,
  shapeOf,
  textAttributes,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byName, dropUnusedAxes, type Field, type Scope, segment } from "../../draft.ts";
import { type Pass, type Raising, size } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";
import { frozen, isNumbers, type Lists, readFloats } from "./columns.ts";
import { familiesOf } from "./families.ts";

const note = z.object({
  count: z.string(),
  /** Where each row's entries start. With it, rows can be picked or sorted without their values. */
  start: z.string(),
  total: size,
  /** Each with the shape of one entry. */
  members: z.array(z.tuple([z.string(), z.array(size)])),
});

type Note = z.infer<typeof note>;

interface Rules {
  readonly rows: Axis;
  /** Those that an earlier pass has dealt with are passed over. */
  readonly lists: readonly Lists[];
}

function integerColumn(
  name: string,
  rows: Axis,
  values: Float64Array,
  largest: number,
  texts: Record<string, string>,
): Field {
  const kind = largest < 2 ** 31 ? "int32" : "int64";
  const reader = rowReader({ kind }, [rows.size], (first, count) =>
    blockOfNumbers(kind, arrayOf(kind, values.subarray(first, first + count))),
  );
  return { name, type: { kind }, dimensions: [rows], attributes: textAttributes(texts), reader };
}

function joinLists(variable: Field, starts: Float64Array, dimensions: Axis[]): void {
  const lists = frozen(variable);
  const shape = shapeOf({ dimensions });
  const items = product(shape.slice(1));
  variable.type = listItemType(variable.type);
  variable.dimensions = dimensions;
  variable.reader = rowReader(variable.type, shape, async (first, count, batch) => {
    const [from, to] = [lastAtMost(starts, first), lastAtMost(starts, first + count - 1)];
    const block = asList(await readRows(lists, from, to - from + 1, batch));
    return block.items((first - starts[from]) * items, count * items, batch);
  });
}

function cutLists(variable: Field, rows: Axis, starts: Float64Array, counts: Float64Array): void {
  const joined = frozen(variable);
  const element = variable.type;
  const items = product(shapeOf(variable).slice(1));
  const readLists = async (first: number, end: number, batch: Batch): Promise<Block> => {
    const blocks: Block[] = [];
    for (let row = first, next = row + 1; row < end; row = next++) {
      while (next < end && starts[next] === starts[next - 1] + counts[next - 1]) next++;
      blocks.push(
        await readRows(joined, starts[row], starts[next - 1] + counts[next - 1] - starts[row], batch),
      );
    }
    return concatBlocks(element, blocks, batch);
  };
  variable.type = { kind: "ragged", element };
  variable.dimensions = [rows];
  variable.reader = rowReader(variable.type, [rows.size], (first, count) => {
    const offsets = offsetsOf(counts.subarray(first, first + count).map((entries) => entries * items));
    return lazyLists(element, offsets, (from, lists, batch) =>
      readLists(first + from, first + from + lists, batch),
    );
  });
}

/** Counts that add up are followed as CF says, unless the starts show that rows were moved. */
function settleStarts(
  counts: Float64Array,
  stated: Float64Array | undefined,
  total: number,
): Float64Array | undefined {
  if (!counts.every((count) => Number.isInteger(count) && count >= 0)) return undefined;
  const running = offsetsOf(counts);
  const moved = stated?.some(
    (start, row) => start < stated[row - 1] || (start === stated[row - 1] && counts[row - 1] > 0),
  );
  if (running[counts.length] === total && !moved) return running;
  return stated?.every((start, row) => Number.isInteger(start) && start >= 0 && start + counts[row] <= total)
    ? stated
    : undefined;
}

async function raiseFamily(root: Scope, noted: Note, context: Raising): Promise<void> {
  const variables = byName(root.variables);
  const [count, start] = [variables.get(noted.count), variables.get(noted.start)];
  const members = noted.members.flatMap(([name, inner]) => {
    const variable = variables.get(name);
    return variable ? { variable, inner } : [];
  });
  const samples = members[0]?.variable.dimensions[0];
  if (samples) {
    const stale = (why: string): void => context.stale(`/${segment(members[0].variable.name)}`, why);
    if (!isNumbers(count, 1)) return stale(`its counts, ${noted.count}, are gone`);
    const fits = ({ variable, inner }: (typeof members)[number]): boolean =>
      variable.dimensions[0] === samples && shapeOf(variable).slice(1).join() === inner.join();
    if (!members.every(fits))
      return stale(`it, or an array that shares ${noted.count}, has other dimensions`);
    const [rows] = count.dimensions;
    const usable = isNumbers(start, 1) && start.dimensions[0] === rows && samples.size === noted.total;
    const counts = await readFloats(count, context.signal);
    const starts = settleStarts(
      counts,
      usable ? await readFloats(start, context.signal) : undefined,
      samples.size,
    );
    if (!starts) return stale(`${noted.count} does not add up to its ${samples.size} entries`);
    const released = members.flatMap(({ variable }) => variable.dimensions);
    for (const { variable } of members) cutLists(variable, rows, starts, counts);
    dropUnusedAxes(root, released);
  }
  root.variables = root.variables.filter((variable) => variable !== count && variable !== start);
}

export const sharedCounts: Pass<Note, Rules> = {
  name: "shared-counts",
  note,

  async lower(root, { rows, lists }, { signal, report }) {
    const ragged = lists.filter(({ variable }) => variable.type.kind === "ragged");
    if (ragged.length === 0) return [];
    const families = await familiesOf(ragged, rows.size, signal);
    const make = new Workshop();
    return families.map(({ members, counts }): Note => {
      const starts = offsetsOf(counts);
      const total = starts[rows.size];
      // The count names its dimension in an attribute, so no target may have to rename that.
      const plain = `${members[0].variable.name.replace(/\W/g, "_").slice(0, 100)}_sample`;
      const named = members.find(({ axisNames, inner }) => axisNames.length === inner.length + 1);
      const samples = make.axis(root, named?.axisNames[0] ?? plain, total);
      const count = integerColumn(make.name(root, `${samples.name}_count`), rows, counts, total, {
        long_name: `number of the row's entries along ${samples.name}`,
        sample_dimension: samples.name,
      });
      const start = integerColumn(make.name(root, `${samples.name}_start`), rows, starts, total, {
        long_name: `index of the row's first entry along ${samples.name}`,
      });
      root.variables.splice(root.variables.indexOf(members[0].variable), 0, count, start);
      for (const { variable, inner, axisNames } of members) {
        const cell = inner.map((extent, at) =>
          make.sharedAxis(root, axisNames[at + 1] ?? `${variable.name}_dim${at + 1}`, extent),
        );
        joinLists(variable, starts, [samples, ...cell]);
        report(
          "changed",
          `/${segment(variable.name)}`,
          `its lists are joined end to end, with their lengths in ${count.name}`,
        );
      }
      return {
        count: count.name,
        start: start.name,
        total,
        members: members.map(({ variable, inner }) => [variable.name, [...inner]]),
      };
    });
  },

  async raise(root, notes, context) {
    for (const noted of notes) await raiseFamily(root, noted, context);
  },
};
