// For a target with one unlimited dimension, which must come first and is the only one that may be empty.
import { emptyReader, product, shapeOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byName, type Scope, segment } from "../../draft.ts";
import { names, type Pass, size } from "../pass.ts";

const note = z.object({
  /** Dimensions that were unlimited. */
  unlimited: names,
  /** Empty dimensions that were merged into the record dimension, with their positions. */
  merged: z.array(z.tuple([size, z.string()])),
  /** Empty variables whose dimensions were rearranged, with the original ones. */
  variables: z.array(z.tuple([z.string(), names])),
});

function chooseRecordAxis({ dimensions, variables }: Scope): Axis | undefined {
  const empty = dimensions.filter((axis) => axis.size === 0);
  if (empty.length > 0) return empty.find((axis) => axis.unlimited) ?? empty[0];
  const inner = new Set(variables.flatMap((variable) => variable.dimensions.slice(1)));
  // Only variables can give a record dimension its length.
  const outer = new Set(variables.map((variable) => variable.dimensions[0]));
  return dimensions.find((axis) => axis.unlimited && outer.has(axis) && !inner.has(axis));
}

export const recordDimension: Pass<z.infer<typeof note>, undefined> = {
  name: "record-dimension",
  note,

  lower(root, _rules, context) {
    const record = chooseRecordAxis(root);
    const unlimited = root.dimensions.filter((axis) => axis.unlimited).map(({ name }) => name);
    const merged = root.dimensions.flatMap((axis, index): [number, string][] =>
      axis.size === 0 && axis !== record ? [[index, axis.name]] : [],
    );
    const variables: [string, string[]][] = [];
    for (const variable of root.variables) {
      if (
        !record ||
        !variable.dimensions.some((axis, index) => axis.size === 0 && (index > 0 || axis !== record))
      )
        continue;
      variables.push([variable.name, variable.dimensions.map(({ name }) => name)]);
      variable.dimensions = [record, ...variable.dimensions.filter((axis) => axis.size > 0)];
      variable.reader = emptyReader(variable.type);
      context.report(
        "changed",
        `/${segment(variable.name)}`,
        `has no values, and runs along the empty dimension ${record.name}`,
      );
    }
    const adjusted = root.dimensions.filter((axis) => Boolean(axis.unlimited) !== (axis === record));
    for (const axis of adjusted) {
      axis.unlimited = axis === record;
      context.report(
        "changed",
        `/${segment(axis.name)}`,
        `the dimension is ${axis.unlimited ? "unlimited, being empty" : "no longer unlimited"}`,
      );
    }
    root.dimensions = root.dimensions.filter((axis) => axis.size > 0 || axis === record);
    return adjusted.length + merged.length + variables.length > 0 ? [{ unlimited, merged, variables }] : [];
  },

  raise(root, [{ unlimited, merged, variables }], context) {
    const axes = byName(root.dimensions);
    for (const [index, name] of merged) {
      if (axes.has(name)) continue;
      const axis = { name, size: 0 };
      axes.set(name, axis);
      root.dimensions.splice(index, 0, axis);
    }
    for (const axis of root.dimensions) axis.unlimited = unlimited.includes(axis.name);
    const visible = byName(root.variables);
    for (const [name, original] of variables) {
      const variable = visible.get(name);
      if (!variable) continue;
      const dimensions = original.flatMap((axis) => axes.get(axis) ?? []);
      if (
        dimensions.length === original.length &&
        product(shapeOf(variable)) + product(shapeOf({ dimensions })) === 0
      ) {
        variable.dimensions = dimensions;
        variable.reader = emptyReader(variable.type);
      } else context.stale(`/${segment(name)}`, "it is no longer empty, or a dimension is gone");
    }
  },
};
