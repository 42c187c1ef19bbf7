// Text of any length becomes text as wide as its longest string.
import {
  arrayOf,
  asList,
  BATCH_BYTES,
  Batch,
  type Block,
  type BlockReader,
  blockOfNumbers,
  concatBlocks,
  copyRange,
  isInteger,
  lengthsOf,
  mapBlocks,
  type NumericKind,
  numbersOf,
  offsetsOf,
  packed,
  packedBlock,
  packedCopy,
  product,
  textAttribute,
  tilesOf,
  withoutTrailingNuls,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Scope } from "../../draft.ts";
import { variablePass } from "../pass.ts";

async function stringsOf(block: Block, batch: Batch): Promise<{ offsets: Float64Array; bytes: Uint8Array }> {
  const { offsets, items } = asList(block);
  return { offsets, bytes: packed(await items(0, offsets[offsets.length - 1], batch), batch) };
}

/** Strings without their padding, though no shorter than `stated` says. */
function trimmedStrings(
  reader: BlockReader,
  width: number,
  stated?: { reader: BlockReader; kind: NumericKind },
): BlockReader {
  return {
    async read(region, batch) {
      const least = stated ? numbersOf(await stated.reader.read(region, batch), stated.kind, batch) : [];
      const lengths = new Float64Array(product(region.count));
      const parts: Block[] = [];
      // One long string pads all the others, so the padded cells are never held all at once.
      const scratch = new Batch(batch.signal);
      for (const { region: tile, first } of width ? tilesOf(region, BATCH_BYTES / width) : []) {
        scratch.recycle();
        const cells = packedCopy(await reader.read(tile, scratch), scratch);
        let filled = 0;
        for (let index = 0; index * width < cells.length; index++) {
          const cell = cells.subarray(index * width, (index + 1) * width);
          const length = Math.min(
            width,
            Math.max(withoutTrailingNuls(cell).length, Number(least[first + index] ?? 0)),
          );
          cells.copyWithin(filled, index * width, index * width + length);
          filled += length;
          lengths[first + index] = length;
        }
        parts.push(packedBlock(cells.slice(0, filled), "big"));
      }
      const bytes = packed(concatBlocks({ kind: "char" }, parts, batch), batch);
      const items = async (first: number, count: number): Promise<Block> =>
        packedBlock(bytes.subarray(first, first + count), "big");
      return { form: "list", offsets: offsetsOf(lengths), items };
    },
  };
}

export const textWidth = variablePass({
  name: "text-width",
  /** `lengths` is a variable, needed only where strings end in NULs that padding would hide. */
  note: z.object({ lengths: z.optional(z.string()) }),

  async lower(
    { variable, scope, path },
    rules: { holds(variable: Field, scope: Scope): boolean },
    { survey, make, report },
  ) {
    const { type, reader, name } = variable;
    if (type.kind !== "text" || type.width !== undefined || rules.holds(variable, scope)) return undefined;
    let width = 1;
    let endsInNul = false;
    await survey.blocks(variable, async (block, batch) => {
      const { offsets, bytes } = await stringsOf(block, batch);
      for (let index = 1; index < offsets.length; index++) {
        width = Math.max(width, offsets[index] - offsets[index - 1]);
        endsInNul ||= offsets[index] > offsets[index - 1] && bytes[offsets[index] - 1] === 0;
      }
    });
    variable.type = { ...type, width };
    variable.reader = mapBlocks(reader, async (block, batch) => {
      const { offsets, bytes } = await stringsOf(block, batch);
      const cells = batch.allocate((offsets.length - 1) * width).fill(0);
      for (let index = 0; index + 1 < offsets.length; index++) {
        copyRange(cells, index * width, bytes, offsets[index], offsets[index + 1] - offsets[index]);
      }
      return packedBlock(cells, "big");
    });
    report("changed", path, `its strings are padded to ${width} bytes`);
    if (!endsInNul) return {};
    const lengths: Field = {
      name: make.name(scope, `${name}_length`),
      type: { kind: "int32" },
      dimensions: variable.dimensions,
      attributes: new Map([["long_name", textAttribute(`stored length of each string of ${name}`)]]),
      reader: mapBlocks(reader, (block) =>
        blockOfNumbers("int32", arrayOf("int32", lengthsOf(asList(block).offsets))),
      ),
    };
    scope.variables.splice(scope.variables.indexOf(variable) + 1, 0, lengths);
    return { lengths: lengths.name };
  },

  raise(site, note, context) {
    const { variable, scope } = site;
    const { type, reader, dimensions } = variable;
    if (type.kind !== "text" || type.width === undefined) return "it is no longer text";
    const { width, ...unbounded } = type;
    const stated = note.lengths === undefined ? undefined : context.sibling(site, note.lengths);
    const kind = stated?.type.kind ?? "";
    const alike =
      stated?.dimensions.length === dimensions.length &&
      stated.dimensions.every((axis, at) => axis === dimensions[at]);
    const lengths = alike && isInteger(kind) ? { reader: stated.reader, kind } : undefined;
    if (lengths) scope.variables = scope.variables.filter((other) => other !== stated);
    variable.type = unbounded;
    variable.reader = trimmedStrings(reader, width, lengths);
    return undefined;
  },
});
