// Fixed-width text becomes a character array with a trailing length dimension.
import {
  type BlockReader,
  decodeUtf8,
  joinElements,
  mapElements,
  packed,
  packedBlock,
  packedCopy,
  splitElements,
  textAttribute,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { addAttributes, names, removeAttributes, variablePass } from "../pass.ts";

const BLANK = 32;

const note = z.object({
  padding: z.optional(z.literal("blank")),
  /** Padding blanks were turned into NULs, which is the padding that netCDF readers strip. */
  repadded: z.optional(z.literal(true)),
  added: names,
});

function repad(reader: BlockReader, width: number, from: number, to: number): BlockReader {
  return mapElements(reader, (block, batch) => {
    const bytes = packedCopy(block, batch);
    for (let start = 0; start < bytes.length; start += width) {
      for (let at = start + width - 1; at >= start && bytes[at] === from; at--) bytes[at] = to;
    }
    return packedBlock(bytes, block.order);
  });
}

export const strings = variablePass({
  name: "strings",
  note,

  async lower({ variable, scope, path }, _rules: undefined, { survey, make, report }) {
    const { type } = variable;
    if (type.kind !== "text" || type.width === undefined) return undefined;
    const { width, padding } = type;
    let hasNul = false;
    let utf8 = true;
    await survey.elements(variable, (block, batch) => {
      const bytes = packed(block, batch);
      hasNul ||= bytes.includes(0);
      utf8 &&= decodeUtf8(bytes) !== undefined;
      // Valid as a whole, the block may still have a character split between two strings.
      for (let at = 0; at < bytes.length && utf8; at += width) utf8 = (bytes[at] & 0xc0) !== 0x80;
    });
    // With both kinds of padding in use, only the bytes as they are can tell which string had which.
    const repadded = padding && !hasNul ? (true as const) : undefined;
    variable.type = { kind: "char" };
    variable.dimensions = [...variable.dimensions, make.axis(scope, `${variable.name}_strlen`, width)];
    variable.reader = splitElements(
      repadded ? repad(variable.reader, width, BLANK, 0) : variable.reader,
      variable.type,
      [width],
    );
    if (!utf8) report("warning", path, "its text is not UTF-8; the bytes are kept");
    report("changed", path, "its strings are a character array");
    // With _Encoding, xarray and netCDF4-python give strings rather than bytes.
    return {
      padding,
      repadded,
      added: addAttributes(variable, { _Encoding: utf8 && width ? textAttribute("utf-8") : undefined }),
    };
  },

  raise({ variable }, { padding, repadded, added }, context) {
    const length = variable.dimensions.at(-1);
    if (variable.type.kind !== "char" || !length) return "it is no longer a character array";
    const reader = joinElements(variable.reader, [length.size]);
    variable.type = { kind: "text", width: length.size, ...(padding && { padding }) };
    variable.dimensions = variable.dimensions.slice(0, -1);
    variable.reader = repadded ? repad(reader, length.size, 0, BLANK) : reader;
    removeAttributes(variable, added);
    context.release(length);
    return undefined;
  },
});
