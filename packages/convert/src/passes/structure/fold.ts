// Joins neighbouring dimensions of a variable into one, for a target that cannot have so many. No value moves.
import { product, shapeOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, axesOf, type Field, type Site } from "../../draft.ts";
import { size } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { reshaped } from "./reshape.ts";

const note = z.object({
  /** The position of the joint dimension. */
  at: size,
  /** The path and size of each dimension that it stands for. They stay declared. */
  axes: z.array(z.tuple([z.string(), size])),
});

/** The position of the first dimension to join, and how many; fewer than two leaves the variable alone. */
export type Folding = (site: Site) => readonly [at: number, count: number];

/** The first and last dimensions say most, as rows and as the length of strings, and so are kept. */
export function toRank(most: number, wanted = most): Folding {
  return ({ variable: { dimensions } }) => [1, dimensions.length > most ? dimensions.length - wanted + 1 : 0];
}

function setDimensions(variable: Field, dimensions: Axis[]): void {
  variable.reader = reshaped(variable.reader, variable.type, shapeOf(variable), shapeOf({ dimensions }));
  variable.dimensions = dimensions;
}

export const fold = variablePass({
  name: "fold",
  note,

  lower(site, folding: Folding, { make, report, root }): z.infer<typeof note> | undefined {
    const { variable, scope, path } = site;
    const [at, count] = folding(site);
    if (count < 2) return undefined;
    const joined = variable.dimensions.slice(at, at + count);
    const paths = new Map(axesOf(root).map(([where, axis]) => [axis, where]));
    const joint = make.axis(scope, `${variable.name}_folded`, product(shapeOf({ dimensions: joined })));
    setDimensions(variable, variable.dimensions.toSpliced(at, count, joint));
    report("warning", path, `${count} of its dimensions are joined as ${joint.name}, to fit the format`);
    return { at, axes: joined.map((axis) => [paths.get(axis) ?? "", axis.size]) };
  },

  raise({ variable, scope }, { at, axes }, { make, release, root }) {
    const joint: Axis | undefined = variable.dimensions[at];
    if (axes.length < 2 || joint === scope.rows || joint?.size !== product(axes.map(([, length]) => length)))
      return "its joint dimension has changed";
    const declared = new Map(axesOf(root));
    const parts = axes.map(([path, length], nth) => {
      const axis = declared.get(path);
      if (axis?.size === length) return axis;
      return Object.assign(make.axis(scope, `${variable.name}_dim${at + nth}`, length), { anonymous: true });
    });
    setDimensions(variable, variable.dimensions.toSpliced(at, 1, ...parts));
    release(joint);
    return undefined;
  },
});
