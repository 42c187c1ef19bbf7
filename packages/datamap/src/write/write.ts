import {
  Batch,
  byteLength,
  createVariable,
  type Dataset,
  decodeText,
  misfit,
  type Output,
  settleAll,
  UnsupportedError,
  type Variable,
  type WriteOptions,
  wholeRegion,
  writeDataset,
} from "@sciconv/model/internal";
import { encodeAttributes } from "../file/attributes.ts";
import { loadNotes } from "../notes.ts";
import { checkRecordSize } from "../wire/header.ts";
import { type WireCells, wireCells } from "./cells.ts";
import { planField, planTable, type TablePlan } from "./plan.ts";
import { RecordWriter } from "./record-writer.ts";

/**
 * Writes a dataset that DataMap can hold as it is: a record for each row of each table, with the dataset's own
 * variables and attributes in the first. Other attributes are not written. For any other dataset, use `convert`.
 */
export function writeDatamap(dataset: Dataset, output: Output, options: WriteOptions = {}): Promise<void> {
  return writeDataset(dataset, output, options, async (sink) => {
    const [group] = dataset.groups;
    if (group) throw misfit(`group ${group.name}`, "DataMap has no groups");
    const notes = (await loadNotes(dataset.origin, options.signal)) ?? undefined;
    const plans = dataset.tables.map((table) => planTable(table, notes)).filter(({ rows }) => rows > 0);
    if (plans.length + dataset.variables.length + dataset.attributes.size === 0)
      throw new UnsupportedError("there are no records to write, and a DataMap file needs one");
    if (plans.length === 0) plans.push({ rows: 1, fields: [] });
    checkNames(dataset, plans[0]);
    const records = plans.reduce((total, { rows }) => total + rows, 0);
    const writer = new RecordWriter(sink, records, await firstRecordCells(dataset, options.signal), options);
    for (const plan of plans) await writer.write(plan);
  });
}

function checkNames({ variables, attributes }: Dataset, { fields }: TablePlan): void {
  const seen = new Set([...attributes.keys()].map((name) => `scalar ${name}`));
  const names = [
    ...variables.map(({ name, shape }) => `${shape.length ? "array" : "scalar"} ${name}`),
    ...fields.map(({ name, isArray }) => `${isArray ? "array" : "scalar"} ${decodeText(name)}`),
  ];
  // A field that changes between numbers and strings has two columns, of which each record uses one.
  const noted = fields.map(({ entry }) => entry !== undefined);
  for (const [index, name] of names.entries()) {
    if (seen.has(name) && !noted[index - variables.length])
      throw misfit(name, "the first record would have it twice");
    seen.add(name);
  }
}

/** What only the first record holds. */
async function firstRecordCells(
  { variables, attributes }: Dataset,
  signal?: AbortSignal,
): Promise<WireCells[]> {
  checkRecordSize(
    variables.reduce((total, variable) => total + byteLength(variable), 0),
    "the first record",
  );
  const batch = new Batch(signal);
  const cellsOf = async (variable: Variable): Promise<WireCells> => {
    const plan = planField(
      createVariable({ ...variable, dimensions: [{ name: "", size: 1 }, ...variable.dimensions] }),
    );
    const block = await variable.reader.read(wholeRegion(variable.shape), batch);
    return wireCells({ plan, block, types: undefined, shapes: undefined }, 0, 1, batch);
  };
  const nothing = { values: new Uint8Array(0), offsets: new Float64Array(2) };
  return [
    ...(await settleAll(variables.map(cellsOf))),
    ...encodeAttributes(attributes).map((scalar) => ({ ...nothing, isArray: false, heads: [scalar] })),
  ];
}
