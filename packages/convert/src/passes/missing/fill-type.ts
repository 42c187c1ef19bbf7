// A _FillValue must be one value of its variable's type: it is cast if that is exact, or else renamed.
import {
  attributeBytes,
  castAttribute,
  isNumeric,
  Namespace,
  NUMERIC_KINDS,
  scalarsOf,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { renameAttributes } from "../../attributes.ts";
import { fillOf, numericKindOf } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";

const FILL = "_FillValue";

export const fillType = variablePass({
  name: "fill-type",
  note: z.union([z.object({ kind: z.enum(NUMERIC_KINDS) }), z.object({ renamed: z.string() })]),

  lower({ variable, path }, _rules: undefined, { report }) {
    const attribute = variable.attributes.get(FILL);
    const kind = numericKindOf(variable);
    if (!attribute || (!kind && variable.type.kind !== "char")) return undefined;
    // An empty text is how a NUL fill character reads.
    if (
      kind
        ? fillOf(variable) !== undefined
        : typeof attribute.value === "string" && attributeBytes(attribute).length <= 1
    )
      return undefined;
    const original = attribute.type.kind;
    const cast = kind && scalarsOf(attribute).length === 1 ? castAttribute(attribute, kind) : undefined;
    if (cast && isNumeric(original)) {
      variable.attributes.set(FILL, cast);
      report("changed", path, `its ${original} ${FILL} is cast to ${kind}`);
      return { kind: original };
    }
    const renamed = new Namespace(variable.attributes.keys()).claim(`original${FILL}`);
    renameAttributes(variable, new Map([[FILL, renamed]]));
    report("warning", path, `its ${FILL} is not a ${kind ?? "char"} value, and is kept as ${renamed}`);
    return { renamed };
  },

  raise({ variable }, note) {
    const attribute = variable.attributes.get(FILL);
    if ("kind" in note) {
      if (attribute) variable.attributes.set(FILL, castAttribute(attribute, note.kind) ?? attribute);
    } else if (!attribute) renameAttributes(variable, new Map([[note.renamed, FILL]]));
    return undefined;
  },
});
