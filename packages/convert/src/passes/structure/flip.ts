// For a target whose axes run one way only: reverses a dimension of the root, in every variable along it.
import { type Dimension, itemSize } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Scope, segment } from "../../draft.ts";
import type { Context, Pass } from "../pass.ts";
import { rearrange } from "./rearrange.ts";

function reverse(root: Scope, axes: ReadonlySet<Dimension>): void {
  for (const variable of root.variables) {
    const reversed = variable.dimensions.map((axis) => axes.has(axis));
    if (reversed.includes(true)) rearrange(variable, [...reversed.keys()], reversed);
  }
}

export const flip: Pass<
  string,
  { backwards(root: Scope, context: Context): Promise<ReadonlySet<Dimension>> }
> = {
  name: "flip",
  /** The dimension's name. */
  note: z.string(),

  async lower(root, { backwards }, context) {
    const axes = await backwards(root, context);
    reverse(root, axes);
    for (const { name } of axes)
      context.report("changed", `/${segment(name)}`, `is reversed, since in ${context.label} it must rise`);
    return [...axes].map(({ name }) => name);
  },

  raise(root, names) {
    if (root.variables.every(({ type }) => itemSize(type) !== undefined))
      reverse(root, new Set(root.dimensions.filter(({ name }) => names.includes(name))));
  },
};
