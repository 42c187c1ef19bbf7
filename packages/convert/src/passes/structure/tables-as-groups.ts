// A table that the target cannot hold becomes a group, whose variables share their first dimension.
import * as z from "zod/mini";
import { type Scope, scopesOf } from "../../draft.ts";
import type { Pass } from "../pass.ts";

/** The table's path, and the name of its row dimension. */
const note = z.tuple([z.string(), z.string()]);

export const tablesAsGroups: Pass<z.infer<typeof note>, { holds(table: Scope): boolean }> = {
  name: "tables-as-groups",
  note,

  lower(root, { holds }, { report }) {
    return scopesOf(root).flatMap(([path, scope]): z.infer<typeof note>[] => {
      const { rows } = scope;
      if (!rows || holds(scope)) return [];
      scope.rows = undefined;
      // The note refers to it by name from now on, so a target must keep the name.
      rows.anonymous = false;
      report("changed", path, "the table is a group, with a variable for each column");
      return [[path, rows.name]];
    });
  },

  raise(root, notes, { stale }) {
    const scopes = scopesOf(root);
    const byPath = new Map(scopes);
    for (const [path, name] of notes) {
      const scope = byPath.get(path);
      if (!scope || scope === root || scope.rows) {
        stale(path, "it is gone or renamed");
        continue;
      }
      const above = (): Scope[] =>
        scopes.flatMap(([outer, it]) => (path.startsWith(outer) ? it : [])).reverse();
      const rows =
        scope.variables[0]?.dimensions[0] ??
        above()
          .flatMap(({ dimensions }) => dimensions)
          .find((axis) => axis.name === name);
      if (
        rows &&
        scope.children.length === 0 &&
        scope.variables.every(({ dimensions }) => dimensions[0] === rows)
      )
        scope.rows = rows;
      else stale(path, "not all of its contents run along the rows of the table that it was");
    }
  },
};
