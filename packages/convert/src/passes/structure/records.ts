// DataMap writes the rows of several tables one after another, with the root's variables in the first record, and
// reads them all back as one table. This remembers how to take that apart.
import { helperColumns, loadNotes } from "@sciconv/datamap/outline";
import {
  asList,
  type Batch,
  type Block,
  type DataType,
  emptyReader,
  joinRegions,
  lazyLists,
  lengthsOf,
  Namespace,
  NUMERIC_KINDS,
  numericAttribute,
  offsetsOf,
  product,
  readRows,
  rowReader,
  settleAll,
  shapeOf,
  wholeRegion,
  wordKind,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byName, emptyScope, type Field, type Scope, segment } from "../../draft.ts";
import { holds } from "../missing/default-fill.ts";
import { type Pass, type Raising, size } from "../pass.ts";
import { fillOf } from "../types/cast.ts";

/** A variable's name, and its shape in each record or else the type in its lists. */
const entry = z.tuple([z.string(), z.union([z.array(size), z.enum(NUMERIC_KINDS)])]);

const note = z.object({
  variables: z.array(entry),
  tables: z.array(z.object({ name: z.string(), rows: size, columns: z.array(entry) })),
});

type Entry = z.infer<typeof entry>;

function entryOf(variable: Field, skipped: number): Entry {
  const { name, type } = variable;
  return [name, type.kind === "ragged" ? wordKind(type.element) : shapeOf(variable).slice(skipped)];
}

/** Rows of a column, from `first` on, as if they were all. */
function rowsFrom(column: Field, first: number, rows: Axis): Field {
  const { reader } = column;
  return {
    ...column,
    attributes: new Map(),
    dimensions: column.dimensions.with(0, rows),
    reader: {
      rowBytes: reader.rowBytes,
      read: (region, batch) =>
        reader.read({ ...region, start: region.start.with(0, region.start[0] + first) }, batch),
    },
  };
}

/** Lists that happen to be equally long were read as an array. */
function asLists(column: Field): Field {
  if (column.type.kind === "ragged") return column;
  const [rows, ...cell] = shapeOf(column);
  const type: DataType = { kind: "ragged", element: column.type };
  const reader = rowReader(type, [rows], (first, count) =>
    lazyLists(column.type, offsetsOf(new Float64Array(count).fill(product(cell))), (from, lists, batch) =>
      readRows(column, first + from, lists, batch),
    ),
  );
  return { ...column, type, dimensions: column.dimensions.slice(0, 1), reader };
}

/** An array that other records lack was read as lists. They stay lists if an edit has changed their length. */
async function asArray(column: Field, cell: readonly number[], context: Raising): Promise<Field> {
  if (column.type.kind !== "ragged") return column;
  let fits = true;
  await context.survey.blocks(column, (block) => {
    fits &&= lengthsOf(asList(block).offsets).every((length) => length === product(cell));
  });
  if (!fits) {
    context.stale(`/${segment(column.name)}`, "it no longer has the same shape in each record");
    return column;
  }
  const type = column.type.element;
  const dimensions = [...column.dimensions, ...cell.map((extent) => ({ name: "", size: extent }))];
  const read = async (first: number, count: number, batch: Batch): Promise<Block> =>
    asList(await readRows(column, first, count, batch)).items(0, count * product(cell), batch);
  return {
    ...column,
    type,
    dimensions,
    reader: rowReader(type, shapeOf({ dimensions }), read, column.reader.rowBytes),
  };
}

async function takeOut(
  whole: Field | undefined,
  [name, form]: Entry,
  first: number,
  rows: Axis,
  context: Raising,
): Promise<Field[]> {
  if (!whole) {
    // A record leaves out a list that is empty. Any other loss is reported by the pass that restores the axes.
    if (typeof form !== "string") return [];
    const type = { kind: form };
    const dimensions = [rows, { name: "", size: 0 }];
    return [asLists({ name, type, dimensions, attributes: new Map(), reader: emptyReader(type) })];
  }
  const column = rowsFrom(whole, first, rows);
  const fill = fillOf(whole);
  const kind = wordKind(whole.type);
  // The reader's fill value stands for the records of other tables, unless an edit has dropped the field here too.
  if (
    fill !== undefined &&
    (await context.survey.some(column, (block, batch) => holds(block, kind, fill, batch)))
  )
    column.attributes.set("missing_value", numericAttribute(kind, [fill]));
  return [typeof form === "string" ? asLists(column) : await asArray(column, form, context)];
}

/** Gives each variable axes of its own, which a later pass may name. */
function declareAxes(scope: Scope): void {
  const taken = new Namespace(scope.dimensions.map(({ name }) => name));
  for (const variable of scope.variables) {
    variable.dimensions = variable.dimensions.map((axis, nth) => {
      if (axis === scope.rows) return axis;
      const own = { name: taken.claim(`${variable.name}_dim${nth}`), size: axis.size, anonymous: true };
      scope.dimensions.push(own);
      return own;
    });
  }
}

function withoutRow(column: Field): Field {
  const { reader, dimensions } = column;
  return {
    ...column,
    dimensions: dimensions.slice(1),
    reader: { read: (region, batch) => reader.read(joinRegions(wholeRegion([1]), region), batch) },
  };
}

export const records: Pass<z.infer<typeof note>, undefined> = {
  name: "records",
  note,

  lower: ({ variables, children }) => [
    {
      variables: variables.map((variable) => entryOf(variable, 0)),
      tables: children.map(({ name, rows, variables: columns }) => ({
        name,
        rows: rows?.size ?? 0,
        columns: columns.map((column) => entryOf(column, 1)),
      })),
    },
  ],

  async raise(root, [{ variables, tables }], context) {
    const [whole] = root.children;
    const notes = await loadNotes(root.origin, context.signal);
    if (!whole?.rows || !notes) return context.stale("/", "the file is no longer DataMap");
    const total = whole.rows.size;
    const counts = tables.length === 1 ? [total] : tables.map(({ rows }) => rows);
    const starts = offsetsOf(counts);
    if (Math.max(1, starts[tables.length]) !== total)
      return context.stale(
        "/",
        "records were added or dropped, so it is not known which table each belongs to",
      );

    const columns = byName(whole.variables);
    const rowsOf = (length: number): Axis => ({ name: "row", size: length, anonymous: true });
    const take = async (entries: readonly Entry[], first: number, rows: Axis): Promise<Field[]> =>
      (await settleAll(entries.map((it) => takeOut(columns.get(it[0]), it, first, rows, context)))).flat();
    const [own, ...parts] = await settleAll([
      take(variables, 0, rowsOf(1)),
      ...tables.map((table, at) => take(table.columns, starts[at], rowsOf(counts[at]))),
    ]);
    root.variables = own.map(withoutRow);
    root.children = tables.map(({ name }, at): Scope => {
      const rows = parts[at][0]?.dimensions[0] ?? rowsOf(counts[at]);
      return { ...emptyScope(name), rows, dimensions: [rows], variables: parts[at] };
    });

    // Whatever is left was added by an edit, apart from the columns that described those taken.
    const taken = new Set([...variables, ...tables.flatMap((table) => table.columns)].map(([name]) => name));
    const described = [...notes.scalars, ...notes.arrays].filter(([name]) => taken.has(name));
    for (const name of helperColumns({ ...notes, scalars: described, arrays: [] })) taken.add(name);
    const added = whole.variables.filter(({ name }) => !taken.has(name));
    const [only] = tables.length === 1 ? root.children : [];
    if (only?.rows) {
      for (const column of added)
        only.variables.push({ ...column, dimensions: column.dimensions.with(0, only.rows) });
    } else if (added.length > 0) {
      const name = new Namespace(tables.map((table) => table.name)).claim(whole.name);
      root.children.push({ ...whole, name, variables: added, dimensions: [whole.rows] });
    }
    for (const scope of [root, ...root.children]) declareAxes(scope);
  },
};
