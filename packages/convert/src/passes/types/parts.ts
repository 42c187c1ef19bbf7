// Complex numbers and opaque elements become their parts, along a trailing dimension.
import { type DataType, joinElements, splitElements } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { variablePass } from "../variable-pass.ts";

const note = z.enum(["complex", "opaque"]);

/** The kinds that the target lacks, or a test of each type. */
type Rules = readonly z.infer<typeof note>[] | ((type: DataType) => boolean);

export const parts = variablePass({
  name: "parts",
  note,

  lower({ variable, scope, path }, lacking: Rules, { make, report }) {
    const { type } = variable;
    if (type.kind !== "complex" && type.kind !== "opaque") return undefined;
    if (!(typeof lacking === "function" ? lacking(type) : lacking.includes(type.kind))) return undefined;
    const complex = type.kind === "complex";
    const axis = complex
      ? make.sharedAxis(scope, "complex", 2)
      : make.axis(scope, `${variable.name}_byte`, type.size);
    variable.type = { kind: complex ? type.part : "uint8" };
    variable.dimensions = [...variable.dimensions, axis];
    variable.reader = splitElements(variable.reader, variable.type, [axis.size]);
    report(
      "changed",
      path,
      `its ${complex ? "real and imaginary parts" : "bytes"} run along the dimension ${axis.name}`,
    );
    return type.kind;
  },

  raise({ variable }, original, context) {
    const { kind } = variable.type;
    const axis = variable.dimensions.at(-1);
    if (original === "complex" && axis?.size === 2 && (kind === "float32" || kind === "float64")) {
      variable.type = { kind: "complex", part: kind };
    } else if (original === "opaque" && axis && kind === "uint8")
      variable.type = { kind: "opaque", size: axis.size };
    else return `it no longer has the type or shape of ${original} values`;
    variable.dimensions = variable.dimensions.slice(0, -1);
    variable.reader = joinElements(variable.reader, [axis.size]);
    context.release(axis);
    return undefined;
  },
});
