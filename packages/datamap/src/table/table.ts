// The records of a file as one table.
import {
  type ByteSource,
  createTable,
  guardOf,
  Namespace,
  Surveyor,
  settleAll,
  type Table,
  type WarningLog,
} from "@sciconv/model/internal";
import type { Catalog } from "../file/catalog.ts";
import type { Notes } from "../notes.ts";
import { digestOf } from "../radar/clock.ts";
import { GATE_LIST, kindOf } from "../radar/kinds.ts";
import type { Slot } from "../wire/layout.ts";
import { Cells } from "./cells.ts";
import { ColumnMaker } from "./columns.ts";
import { type Echoes, echoesOf } from "./echoes.ts";
import { type Field, textsOf, unionOf } from "./fields.ts";
import { timeColumn } from "./time.ts";

interface Reading {
  readonly source: ByteSource;
  readonly catalog: Catalog;
  /** The scalars that are the attributes of data from another format, if the file holds such data. */
  readonly attributeSlots: ReadonlySet<Slot>;
  readonly warnings: WarningLog;
  readonly signal: AbortSignal | undefined;
}

export async function tableOf(reading: Reading): Promise<{ table: Table; notes: Notes }> {
  const { source, catalog, attributeSlots, warnings, signal } = reading;
  const { fields, ordered } = unionOf([...catalog.watches.keys()], (slot) => !attributeSlots.has(slot));
  // A field may keep a length for each form, which takes half of what a byte of header does.
  const bytes = (fields.length * catalog.forms.all.length) / 2;
  guardOf(source).take({ objects: fields.length, bytes }, { file: source.name });
  const has = (isArray: boolean) => (name: string) =>
    fields.some((it) => it.name === name && it.isArray === isArray);
  // Data from another format has its own units and times.
  const native = attributeSlots.size === 0;
  const kind = native ? kindOf(has(false), has(true)) : undefined;
  const clock = native ? [...catalog.watches.values()].find((watch) => watch.clock)?.clock : undefined;
  const name = kind ?? "records";

  const names = new Namespace();
  const claimed = names.claimAll(fields.map((field) => field.name));
  const columnNames = new Map(fields.map((field, index) => [field, claimed[index]]));
  const rows = { name: names.claim(clock ? "time" : "record"), size: catalog.rows };
  const echoes = echoesOf(kind, fields, catalog);
  const maker = new ColumnMaker({
    catalog,
    cells: new Cells(source, catalog),
    kind,
    echoes,
    rows,
    names,
    columnNames,
  });
  const survey = new Surveyor(signal);
  const fills = await settleAll(fields.map((field) => maker.fillFor(field, survey)));
  const noted = fields.map((field, index) => maker.addField(field, fills[index]));
  const order = ordered ? undefined : maker.addOrder(fields);
  for (const [field, column] of columnNames) {
    for (const message of odditiesOf(field, column, catalog, echoes))
      warnings.add(`/${name}/${column}`, message);
  }

  const times = catalog.times.subarray(0, catalog.rows);
  const untimed = clock ? times.findIndex(Number.isNaN) : -1;
  if (untimed >= 0)
    warnings.add(`/${name}/${rows.name}`, `some records have no valid time, first in row ${untimed}`);
  const columns = clock ? [timeColumn(rows, times, clock), ...maker.columns] : maker.columns;
  return {
    table: createTable({ name, rows, dimensions: maker.dimensions, columns, attributes: new Map() }),
    notes: {
      kind,
      scalars: noted.filter((_, index) => !fields[index].isArray),
      arrays: noted.filter((_, index) => fields[index].isArray),
      order,
      time: clock && [rows.name, digestOf(times)],
    },
  };
}

function* odditiesOf(field: Field, column: string, catalog: Catalog, echoes: Echoes): Generator<string> {
  const { name, type, types, isArray } = field;
  if (column !== name)
    yield `another field is named ${name} too; this ${type} ${isArray ? "array" : "scalar"} is read as ${column}`;
  if (types.size > 1)
    yield `its type changes between records (${[...types].join(", ")}); it is read as ${type}`;
  const odd = textsOf(field, catalog).flatMap(({ oddAt }) => oddAt ?? []);
  if (odd.length > 0)
    yield `its text is not ASCII, first in record ${odd.reduce((a, b) => Math.min(a, b))}; the bytes are kept`;
  if (echoes.mismatched.includes(field))
    yield `its length is not always that of ${GATE_LIST}, so the range gates of its values are unknown`;
}
