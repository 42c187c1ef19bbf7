// For a target that wants certain dimensions last, in a certain order.
import { type Dimension, itemSize } from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field } from "../../draft.ts";
import { size } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { rearrange } from "./rearrange.ts";

export const transpose = variablePass({
  name: "transpose",
  /** For each dimension, the position that it had. */
  note: z.array(size),

  lower({ variable, path }, rules: { last(variable: Field): readonly Dimension[] }, { report }) {
    const { dimensions } = variable;
    const last = rules.last(variable);
    const order = [...dimensions.keys()].sort(
      (a, b) => last.indexOf(dimensions[a]) - last.indexOf(dimensions[b]),
    );
    if (order.every((axis, position) => axis === position)) return undefined;
    rearrange(variable, order);
    report(
      "changed",
      path,
      `its dimensions are in the order ${variable.dimensions.map(({ name }) => name).join(", ")}`,
    );
    return order;
  },

  raise({ variable }, order) {
    const back = variable.dimensions.map((_, axis) => order.indexOf(axis));
    if (order.length !== back.length || back.includes(-1) || itemSize(variable.type) === undefined)
      return "it has other dimensions";
    rearrange(variable, back);
    return undefined;
  },
});
