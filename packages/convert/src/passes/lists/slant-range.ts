// Gives range gates their distance from the radar, as an auxiliary coordinate.
import {
  type Batch,
  type Block,
  blockOfNumbers,
  joinRegions,
  readRows,
  rowReader,
  type Surveyor,
  scanRows,
  settleAll,
  textAttribute,
  textAttributes,
  textOf,
  wholeRegion,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { addAttributes } from "../../attributes.ts";
import { byName, type Field, type Scope, segment } from "../../draft.ts";
import type { Pass } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";
import { floatsOf, frozen, isNumbers, maskedFloats, readFloats } from "./columns.ts";

/** The gates' coordinate, and the columns with the distance to the first gate and between gates, in km. */
const geometry = z.object({ gates: z.string(), first: z.string(), spacing: z.string() });
const note = z.extend(geometry, { name: z.string() });

type Geometry = z.infer<typeof geometry>;

interface Ranges {
  readonly gates: Field;
  readonly columns: readonly [first: Field, spacing: Field];
  /** Of every gate, in the rows of these blocks of the columns. */
  of(blocks: readonly Block[], batch: Batch): Float64Array;
}

async function rangesOf(root: Scope, names: Geometry, signal?: AbortSignal): Promise<Ranges | undefined> {
  const variables = byName(root.variables);
  const [gates, first, spacing] = [names.gates, names.first, names.spacing].map((name) =>
    variables.get(name),
  );
  if (!isNumbers(gates, 1) || !isNumbers(first, 1) || !isNumbers(spacing, 1)) return undefined;
  if (first.dimensions[0] !== spacing.dimensions[0] || gates.dimensions[0] === first.dimensions[0])
    return undefined;
  const numbers = await readFloats(gates, signal);
  const columns = [frozen(first), frozen(spacing)] as const;
  const of = (blocks: readonly Block[], batch: Batch): Float64Array => {
    const [firsts, spacings] = columns.map((column, at) => maskedFloats(column, blocks[at], batch));
    const ranges = new Float64Array(firsts.length * numbers.length);
    for (let row = 0, at = 0; row < firsts.length; row++)
      for (let gate = 0; gate < numbers.length; gate++)
        ranges[at++] = firsts[row] + numbers[gate] * spacings[row];
    return ranges;
  };
  return { gates, columns, of };
}

function readRanges(
  { columns, of }: Ranges,
  first: number,
  count: number,
  batch: Batch,
): Promise<Float64Array> {
  return settleAll(columns.map((column) => readRows(column, first, count, batch))).then((blocks) =>
    of(blocks, batch),
  );
}

async function areConstant(columns: readonly Field[], survey: Surveyor): Promise<boolean> {
  const varies = (column: Field): Promise<boolean> => {
    let first: number | undefined;
    return survey.some(column, (block, batch) => {
      const values = floatsOf(column, block, batch);
      first ??= values[0];
      return values.some((value) => value !== first);
    });
  };
  return !(await settleAll(columns.map(varies))).includes(true);
}

/** Whether every row has the ranges that `visible` shows, for each row or once for all. */
async function agree(ranges: Ranges, visible: Field, signal?: AbortSignal): Promise<boolean> {
  const constant = visible.dimensions.length === 1 ? await readFloats(visible, signal) : undefined;
  let same = true;
  const visit = (blocks: ReadonlyMap<Field, Block>, _first: number, _count: number, batch: Batch): void => {
    const own = ranges.of([...blocks.values()], batch);
    const other = constant ?? floatsOf(visible, blocks.get(visible), batch);
    for (let at = 0, cell = 0; at < own.length && same; at++, cell = cell + 1 === other.length ? 0 : cell + 1)
      same = own[at] === other[cell] || (Number.isNaN(own[at]) && Number.isNaN(other[cell]));
  };
  const rows = ranges.columns[0].dimensions[0].size;
  await scanRows(constant ? ranges.columns : [...ranges.columns, visible], rows, visit, { signal });
  return same;
}

export const slantRange: Pass<z.infer<typeof note>, Geometry> = {
  name: "slant-range",
  note,

  async lower(root, names, { signal, survey }) {
    const ranges = await rangesOf(root, names, signal);
    if (!ranges) return [];
    const [[rows], [gates]] = [ranges.columns[0].dimensions, ranges.gates.dimensions];
    const type = { kind: "float64" } as const;
    const everyRow = rowReader(type, [rows.size, gates.size], async (first, count, batch) =>
      blockOfNumbers(type.kind, await readRanges(ranges, first, count, batch)),
    );
    const firstRow: Field = {
      name: new Workshop().name(root, "slant_range"),
      type,
      dimensions: [gates],
      attributes: textAttributes({ long_name: "slant range", units: "km" }),
      reader: { read: (region, batch) => everyRow.read(joinRegions(wholeRegion([1]), region), batch) },
    };
    const coordinate = (await areConstant(ranges.columns, survey))
      ? firstRow
      : { ...firstRow, dimensions: [rows, gates], reader: everyRow };
    for (const variable of root.variables.filter(({ dimensions }) => dimensions[1] === gates))
      addAttributes(variable, { coordinates: textAttribute(coordinate.name) });
    root.variables.splice(root.variables.indexOf(ranges.gates) + 1, 0, coordinate);
    return [{ ...names, name: coordinate.name }];
  },

  async raise(root, [{ name, ...names }], { signal, report }) {
    const visible = byName(root.variables).get(name);
    for (const { attributes } of root.variables)
      if (textOf(attributes.get("coordinates")) === name) attributes.delete("coordinates");
    if (!visible) return;
    root.variables = root.variables.filter((variable) => variable !== visible);
    const ranges = await rangesOf(root, names, signal);
    const axes =
      ranges &&
      [ranges.columns[0].dimensions[0], ranges.gates.dimensions[0]].slice(-visible.dimensions.length);
    const comparable =
      axes && isNumbers(visible, axes.length) && axes.every((axis, at) => visible.dimensions[at] === axis);
    if (ranges && comparable && (await agree(ranges, visible, signal))) return;
    report(
      "lost",
      `/${segment(name)}`,
      `it is left out, and no longer follows from ${names.first} and ${names.spacing}`,
    );
  },
};
