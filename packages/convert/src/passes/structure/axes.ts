// Remembers the names of dimensions, and which arrays share them, for a target whose axes are only sizes.
import { Namespace } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byPath, dropUnusedAxes, type Field, type Scope, scopesOf, sitesOf } from "../../draft.ts";
import { type Pass, size } from "../pass.ts";

const note = z.object({
  /** The path of the scope that declares it, its name and size, and whether it is unlimited. */
  dimensions: z.array(z.tuple([z.string(), z.string(), size, z.optional(z.literal(true))])),
  /** Positions in `dimensions`; -1 for an axis with nothing to remember. */
  variables: z.array(z.tuple([z.string(), z.array(z.int())])),
});

type Note = z.infer<typeof note>;

/** Axes used by more than one variable, other than as the rows of their one table. */
function sharedAxes(root: Scope): Set<Axis> {
  const users = new Map<Axis, Scope | Field>();
  const shared = new Set<Axis>();
  for (const { variable, scope } of sitesOf(root)) {
    for (const axis of variable.dimensions) {
      const user = axis === scope.rows ? scope : variable;
      if ((users.get(axis) ?? user) !== user) shared.add(axis);
      users.set(axis, user);
    }
  }
  return shared;
}

export const axes: Pass<Note, undefined> = {
  name: "axes",
  note,

  lower(root) {
    const shared = sharedAxes(root);
    // By now any other format's origin has become a note.
    const isAtHome = root.origin !== undefined;
    const ids = new Map<Axis, number>();
    const dimensions: Note["dimensions"] = [];
    for (const [path, scope] of scopesOf(root)) {
      // The target's reader makes up names again, but not those that another format's reader did.
      const comesBack = (axis: Axis): boolean =>
        axis.anonymous === true &&
        !shared.has(axis) &&
        (isAtHome || (axis === scope.rows && axis.name === "row" && !axis.unlimited));
      for (const axis of scope.dimensions.filter((it) => !comesBack(it))) {
        ids.set(axis, dimensions.length);
        dimensions.push(axis.unlimited ? [path, axis.name, axis.size, true] : [path, axis.name, axis.size]);
      }
    }
    const variables = sitesOf(root)
      .filter(({ variable }) => variable.dimensions.some((axis) => ids.has(axis)))
      .map(({ path, variable }): [string, number[]] => [
        path,
        variable.dimensions.map((axis) => ids.get(axis) ?? -1),
      ]);
    return dimensions.length ? [{ dimensions, variables }] : [];
  },

  raise(root, [{ dimensions, variables }], context) {
    const restored = dimensions.map(
      ([, name, length, unlimited]): Axis => ({ name, size: length, ...(unlimited && { unlimited }) }),
    );
    const sized = new Set<Axis>();
    const replacements = new Map<Axis, Axis>();
    const sites = byPath(sitesOf(root));
    for (const [path, ids] of variables) {
      const visible = sites.get(path)?.variable.dimensions;
      if (visible?.length !== ids.length) {
        context.stale(path, visible ? "it has another number of axes" : "it is gone or renamed");
        continue;
      }
      for (const [position, axis] of visible.entries()) {
        const named: Axis | undefined = restored[ids[position]];
        if (!named || replacements.has(axis)) continue;
        // The first array to use a dimension says how long it is now.
        if (!sized.has(named)) named.size = axis.size;
        sized.add(named);
        if (named.size === axis.size) replacements.set(axis, named);
        else
          context.stale(
            path,
            `its length along ${named.name} is ${axis.size}, but other arrays have ${named.size}`,
          );
      }
    }
    for (const { variable } of sites.values())
      variable.dimensions = variable.dimensions.map((axis) => replacements.get(axis) ?? axis);
    const scopes = new Map(scopesOf(root));
    for (const scope of scopes.values()) scope.rows &&= replacements.get(scope.rows) ?? scope.rows;
    dropUnusedAxes(root, replacements.keys());
    const declared = new Map([...scopes.values()].map((scope): [Scope, Axis[]] => [scope, []]));
    for (const [index, [path]] of dimensions.entries())
      declared.get(scopes.get(path) ?? root)?.push(restored[index]);
    for (const [scope, named] of declared) {
      scope.dimensions = [...named, ...scope.dimensions];
      const taken = new Namespace();
      for (const axis of scope.dimensions) axis.name = taken.claim(axis.name);
    }
  },
};
