import { leafType, Surveyor, typeName } from "@sciconv/model/internal";
import { plain } from "../../../test/support/files.ts";
import { toDataset } from "../src/draft.ts";
import { convert, MemorySink, open } from "../src/index.ts";
import { lift } from "../src/lift.ts";

export async function converted(input, to, options = {}) {
  const sink = new MemorySink();
  const report = await convert(input, sink, { to, ...options });
  return {
    bytes: Buffer.from(sink.bytes()),
    report,
    notable: report.entries.filter(({ kind }) => kind !== "changed"),
  };
}

export const bytesAs = async (input, to, options) => (await converted(input, to, options)).bytes;

/** The dataset that a file's residue leads back to. */
export async function lifted(bytes) {
  const report = (_kind, path, message) => {
    throw new Error(`${path}: ${message}`);
  };
  return toDataset(
    await lift(await open(bytes), { report, survey: new Surveyor(undefined), signal: undefined }),
    undefined,
  );
}

/** Padding is left out: FITS says of all its text that trailing blanks are padding. */
const typeOf = (type) => [typeName(type), leafType(type).labels];

const attributesOf = (owner) =>
  [...owner.attributes].map(([name, { type, value }]) => [
    name,
    type.kind,
    ArrayBuffer.isView(value) ? plain(value) : value,
  ]);

const axisOf = ({ name, size, unlimited, anonymous }) => [anonymous ? "" : name, size, Boolean(unlimited)];

async function variableOf(variable) {
  const { name, type, dimensions } = variable;
  return {
    name,
    type: typeOf(type),
    axes: dimensions.map(axisOf),
    attributes: attributesOf(variable),
    values: plain(await variable.read()),
  };
}

/** Everything in a group, as plain data. */
export async function contentsOf(group) {
  const byName = (items) => items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  return {
    name: group.name,
    attributes: attributesOf(group),
    dimensions: group.dimensions.filter(({ anonymous }) => !anonymous).map(axisOf),
    variables: await Promise.all((group.variables ?? group.columns).map(variableOf)),
    tables: await Promise.all(
      byName(group.tables ?? []).map((table) => contentsOf({ ...table, variables: table.columns })),
    ),
    groups: await Promise.all(byName(group.groups ?? []).map(contentsOf)),
  };
}
