import { CHUNK_ID, findRoles, geometryOf, spellings, withAxes } from "@sciconv/mdv/internal";
import {
  type Attributes,
  type BlockReader,
  byteLength,
  itemSize,
  rangeReader,
  shapeOf,
} from "@sciconv/model/internal";
import type { Axis, Field, Scope } from "../../draft.ts";
import { recallAttributes } from "../attributes/noted.ts";
import type { Raising } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";
import type { Note, VariableNote } from "./note.ts";

/** Attributes that mean something only together. */
const PAIRS = [
  ["scale_factor", "add_offset"],
  ["_FillValue", "missing_value"],
];

/** The noted attributes, with the edits that have been made to the visible ones. */
function withEdits(noted: Note["attributes"], then: Note["shown"], visible: Attributes): Field["attributes"] {
  const attributes = recallAttributes(noted);
  const [before, now] = [new Map(then), new Map(spellings(visible))];
  for (const edited of [...before.keys(), ...now.keys()].filter(
    (name) => before.get(name) !== now.get(name),
  )) {
    for (const name of PAIRS.find((pair) => pair.includes(edited)) ?? [edited]) {
      const attribute = visible.get(name);
      if (attribute) attributes.set(name, attribute);
      else attributes.delete(name);
    }
  }
  return attributes;
}

function readerFor(
  { stored }: VariableNote,
  wanted: Pick<Field, "type" | "dimensions" | "reader">,
  source: Field,
): BlockReader | undefined {
  const { type } = wanted;
  const shape = shapeOf(wanted);
  const { reader } = source;
  if ("field" in stored) {
    const axes = [-1, ...stored.zyx];
    const fits =
      String(axes.map((axis) => shape[axis] ?? 1)) === String(shapeOf(source)) &&
      byteLength(wanted) === byteLength(source);
    return fits && type.kind === source.type.kind ? withAxes(reader, axes) : undefined;
  }
  // A chunk is shown as bytes, unless it is a list of angles.
  const parts = source.type.kind === "uint8" ? (itemSize(type) ?? 1) : 1;
  if (
    byteLength(wanted) !== byteLength(source) ||
    (source.type.kind !== "uint8" && source.type.kind !== type.kind)
  )
    return undefined;
  return rangeReader(type, shape, (first, count, batch) =>
    reader.read({ start: [first * parts], count: [count * parts], step: [1] }, batch),
  );
}

/** All or nothing: if the outline no longer fits, the dataset stays as the file shows it. */
export async function restoreOutline(root: Scope, [outline]: Note[], context: Raising): Promise<void> {
  const { grids, chunks } = findRoles(root.variables);
  const fields = grids.map(({ field }) => field);
  const dimensions = outline.dimensions.map(
    ([name, length, unlimited]): Axis => ({ name, size: length, ...(unlimited && { unlimited }) }),
  );
  const added = new Set(chunks);
  const variables = outline.variables.flatMap((entry): Field[] => {
    const { name, kind, axes, attributes, stored } = entry;
    const source: Field | undefined = "field" in stored ? fields[stored.field] : chunks[stored.chunk];
    if (!source || axes.some((axis) => axis >= dimensions.length)) return [];
    const variable = { ...source, name, type: { kind }, dimensions: axes.map((axis) => dimensions[axis]) };
    const reader = readerFor(entry, variable, source);
    added.delete(source);
    if (!reader) return [];
    if ("field" in stored)
      return [{ ...variable, reader, attributes: withEdits(attributes, stored.shown, source.attributes) }];
    const recalled = recallAttributes(attributes);
    return [
      {
        ...variable,
        reader,
        attributes: recalled,
        origin: recalled.has(CHUNK_ID) ? source.origin : undefined,
      },
    ];
  });
  if (
    variables.length < outline.variables.length ||
    (await geometryOf(root, fields.length)) !== outline.geometry
  ) {
    context.stale("/", "its fields, grids, times or chunks have been changed");
    return;
  }
  root.variables = variables;
  root.dimensions = dimensions;
  root.attributes = withEdits(outline.attributes, outline.shown, root.attributes);
  const make = new Workshop();
  for (const chunk of added) {
    const [{ name, size: length }] = chunk.dimensions;
    root.variables.push({
      ...chunk,
      name: make.name(root, chunk.name),
      dimensions: [make.axis(root, name, length)],
    });
  }
}
