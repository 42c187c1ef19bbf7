// Text of any length becomes text as wide as its longest string.
import {
  arrayOf,
  asList,
  type Batch,
  type Block,
  blockOfNumbers,
  copyRange,
  isInteger,
  lengthsOf,
  mapBlocks,
  numbersOf,
  offsetsOf,
  packed,
  packedBlock,
  product,
  textAttribute,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Scope } from "../../draft.ts";
import { variablePass } from "../pass.ts";

async function stringsOf(block: Block, batch: Batch): Promise<{ offsets: Float64Array; bytes: Uint8Array }> {
  const { offsets, items } = asList(block);
  return { offsets, bytes: packed(await items(0, offsets[offsets.length - 1], batch), batch) };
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
    const statedReader = alike && isInteger(kind) ? stated.reader : undefined;
    if (statedReader) scope.variables = scope.variables.filter((other) => other !== stated);
    variable.type = unbounded;
    variable.reader = {
      async read(region, batch) {
        const cells = packed(await reader.read(region, batch), batch);
        const least =
          statedReader && isInteger(kind)
            ? numbersOf(await statedReader.read(region, batch), kind, batch)
            : [];
        const lengths = Float64Array.from({ length: product(region.count) }, (_, index) => {
          let length = width;
          while (length > Math.max(0, Number(least[index] ?? 0)) && cells[index * width + length - 1] === 0)
            length--;
          return length;
        });
        const offsets = offsetsOf(lengths);
        const bytes = batch.allocate(offsets[lengths.length]);
        for (const [index, length] of lengths.entries())
          copyRange(bytes, offsets[index], cells, index * width, length);
        return {
          form: "list",
          offsets,
          items: async (first, count) => packedBlock(bytes.subarray(first, first + count), "big"),
        };
      },
    };
    return undefined;
  },
});
