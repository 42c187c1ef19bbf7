// For a target whose strings end at a NUL and have no width or padding.
import {
  asFixed,
  copyRuns,
  joinElements,
  mapElements,
  packed,
  packedBlock,
  splitElements,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { variablePass } from "../variable-pass.ts";
import { BLANK, repad, surveyCells } from "./cells.ts";

/** Notes are not trusted to ask for more padding than this. Wider text goes as bytes. */
const MAX_WIDTH = 1 << 20;

const note = z.object({
  /** Absent if the text is stored as bytes, along a last dimension. */
  width: z.optional(z.int().check(z.gte(1), z.lte(MAX_WIDTH))),
  padding: z.optional(z.literal("blank")),
  /** The padding was blanks, not NULs. */
  trimmed: z.optional(z.literal(true)),
});

export const terminated = variablePass({
  name: "terminated",
  note,

  async lower(
    { variable, scope, path },
    _rules: undefined,
    { survey, make, report },
  ): Promise<z.infer<typeof note> | undefined> {
    const { type } = variable;
    if (type.kind !== "text" || type.width === undefined) return undefined;
    const { width, padding } = type;
    const { hasNul, textAfterNul } = await surveyCells(variable, width, survey);
    if (textAfterNul || width === 0 || width > MAX_WIDTH) {
      variable.type = { kind: "int8" };
      variable.dimensions = [...variable.dimensions, make.axis(scope, `${variable.name}_strlen`, width)];
      variable.reader = splitElements(variable.reader, variable.type, [width]);
      report("changed", path, "its text is stored as bytes, since strings would not hold them all");
      return { padding };
    }
    const trimmed = padding && !hasNul ? (true as const) : undefined;
    if (trimmed) variable.reader = repad(variable.reader, width, BLANK, 0);
    return { width, padding, trimmed };
  },

  raise({ variable }, { width: noted, padding, trimmed }, context) {
    const { type, dimensions } = variable;
    const last = dimensions.at(-1);
    if (noted === undefined) {
      if (type.kind !== "int8" || !last) return "it no longer holds bytes";
      variable.type = { kind: "text", width: last.size, ...(padding && { padding }) };
      variable.dimensions = dimensions.slice(0, -1);
      variable.reader = joinElements(variable.reader, [last.size]);
      context.release(last);
      return undefined;
    }
    if (type.kind !== "text" || type.width === undefined) return "it is no longer text";
    const [visible, width] = [type.width, Math.max(type.width, noted)];
    variable.type = { kind: "text", width, ...(padding && { padding }) };
    const widened = mapElements(variable.reader, (block, batch) => {
      const cells = packed(block, batch);
      const bytes = batch.allocate((cells.length / visible) * width).fill(0);
      copyRuns(bytes, width, cells, visible, visible, cells.length / visible);
      return packedBlock(bytes, asFixed(block).order);
    });
    variable.reader = trimmed ? repad(widened, width, 0, BLANK) : widened;
    return undefined;
  },
});
