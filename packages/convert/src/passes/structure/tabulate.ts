// Gathers the root's variables, other than grids, into a table for each first dimension and one for scalars.
import { axesOf, joinRegions, Namespace, ranges, wholeRegion } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byName, emptyScope, type Field, inOrder, type Scope, segment } from "../../draft.ts";
import { names, type Pass } from "../pass.ts";

const note = z.object({
  /** The root's variables, in order. */
  order: names,
  tables: names,
  /** Tables of one row. */
  scalars: names,
});

interface Rules {
  readonly maxColumns: number;
  /** Given all the root's variables, the ones that stay arrays of their own. */
  grids(variables: readonly Field[]): ReadonlySet<Field>;
  /** Whether a variable goes with the scalars, whole in one cell. */
  isCell(variable: Field): boolean;
  /** Whether the target puts a grid before all the others. */
  leads(variable: Field): boolean;
}

function addRow(variable: Field, row: Axis): void {
  const { reader } = variable;
  variable.dimensions = [row, ...variable.dimensions];
  variable.reader = { read: (region, batch) => reader.read(axesOf(region, 1), batch) };
}

function removeRow(variable: Field): void {
  const { reader } = variable;
  variable.dimensions = variable.dimensions.slice(1);
  variable.reader = { read: (region, batch) => reader.read(joinRegions(wholeRegion([1]), region), batch) };
}

export const tabulate: Pass<z.infer<typeof note>, Rules> = {
  name: "tabulate",
  note,

  lower(root, { maxColumns, grids, isCell, leads }, context) {
    const staying = grids(root.variables);
    const byRows = new Map<Axis | undefined, Field[]>();
    for (const variable of root.variables.filter((candidate) => !staying.has(candidate))) {
      const rows = isCell(variable) ? undefined : variable.dimensions[0];
      const columns = byRows.get(rows) ?? [];
      byRows.set(rows, columns);
      columns.push(variable);
    }
    if (byRows.size === 0 && !root.variables.slice(1).some(leads)) return [];
    const made = {
      order: root.variables.map(({ name }) => name),
      tables: [] as string[],
      scalars: [] as string[],
    };
    root.variables = root.variables.filter((variable) => staying.has(variable));
    const tableNames = new Namespace([...root.variables, ...root.children].map(({ name }) => name));
    for (const [axis, columns] of byRows) {
      for (const [first, count] of ranges(columns.length, maxColumns)) {
        const name = tableNames.claim(axis?.name.replace(/(.)_row$/, "$1") ?? "SCALARS");
        const rows = axis ?? { name: "row", size: 1, anonymous: true };
        const variables = columns.slice(first, first + count);
        if (!axis) for (const variable of variables) addRow(variable, rows);
        root.children.push({ ...emptyScope(name), rows, variables, dimensions: axis ? [] : [rows] });
        (axis ? made.tables : made.scalars).push(name);
        for (const variable of variables)
          context.report("changed", `/${segment(variable.name)}`, `is a column of the table ${name}`);
      }
    }
    return [made];
  },

  raise(root, [{ order, tables, scalars }], context) {
    const children = byName(root.children);
    const taken = new Namespace(root.variables.map(({ name }) => name));
    const axisNames = new Namespace(root.dimensions.map((axis) => axis.name));
    const dissolved = new Set<Scope>();
    for (const name of new Set([...tables, ...scalars])) {
      const table = children.get(name);
      if (!table?.rows) continue;
      const scalar = scalars.includes(name) && table.rows.size === 1;
      if (scalars.includes(name) && !scalar)
        context.stale(`/${segment(name)}`, "it no longer has exactly one row");
      for (const variable of table.variables) {
        if (scalar) removeRow(variable);
        variable.name = taken.claim(variable.name);
        root.variables.push(variable);
      }
      // Whatever is here was added by an edit, and must not vanish with the table.
      for (const axis of table.dimensions.filter((own) => !scalar || own !== table.rows)) {
        axis.name = axisNames.claim(axis === table.rows ? `${name}_${axis.name}` : axis.name);
        root.dimensions.push(axis);
      }
      const attributeNames = new Namespace(table.attributes.size ? root.attributes.keys() : []);
      for (const [key, attribute] of table.attributes)
        root.attributes.set(attributeNames.claim(`${name}_${key}`), attribute);
      dissolved.add(table);
    }
    root.children = root.children.filter((child) => !dissolved.has(child));
    root.variables = inOrder(root.variables, order, ({ name }) => name);
  },
};
