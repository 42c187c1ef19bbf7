// A CF dataset as the contents of an MDV file. The headers that it once had are followed wherever they still fit.
import { type Attributes, type Origin, UnsupportedError, type VariableParts } from "@sciconv/model/internal";
import { MASTER_ATTRIBUTES, takeMembers } from "../attributes.ts";
import type { Contents } from "../contents.ts";
import { LEVEL, levelsOf } from "../geometry/levels.ts";
import { type MasterHeader, NARROW, type Variant, WIDE } from "../headers/layouts.ts";
import { asStored, spell, textIn } from "../headers/struct.ts";
import { fromMembers, loadNotes } from "../notes.ts";
import type { MdvCompression } from "../options.ts";
import { FORECAST, type Times } from "../times.ts";
import { planChunks } from "./chunks.ts";
import type { Planning } from "./context.ts";
import { gridKey, type PlannedField, planField } from "./field.ts";
import { findRoles, type Roles } from "./roles.ts";
import { readTimes, withTimes } from "./times.ts";

/** The root of a dataset. */
export interface Flat {
  readonly variables: readonly VariableParts[];
  readonly attributes: Attributes;
  readonly origin?: Origin;
}

export interface Plan extends Contents {
  readonly fields: readonly PlannedField[];
}

const NEW_MASTER: Partial<MasterHeader> = {
  revision_number: 1,
  num_data_times: 1,
  vlevel_included: 1,
  grid_orientation: 1,
};

export function requireGrids({ grids }: Roles): void {
  if (grids.length > 0) return;
  throw new UnsupportedError(
    "MDV holds grids, and no variable runs along longitude and latitude, or a projection's x and y",
    {
      hint: "The axes need 1-D coordinate variables, with CF's units or standard names.",
    },
  );
}

/** Gives each field a name that fits, and that no other has unless it had it in MDV already. */
function nameFields(fields: readonly PlannedField[], variant: Variant, { report }: Planning): void {
  const { field_name: short, field_name_long: long } = variant.layouts.field;
  // The reader numbers a name that is repeated, and makes one up for a field that has none.
  const keeps = ({ noted, name, header }: PlannedField): boolean =>
    noted && [name, name.replace(/_\d+$/, ""), ""].includes(textIn(header.field_name));
  const taken = new Set(fields.filter(keeps).map(({ header }) => textIn(header.field_name)));
  const fits = ({ name }: PlannedField): boolean => textIn(spell(name, short.bytes)) === name;
  for (const field of fields.filter((it) => !keeps(it)).sort((a, b) => Number(fits(b)) - Number(fits(a)))) {
    const { name, header, variable } = field;
    let stored = spell(name, short.bytes);
    for (let count = 2; taken.has(textIn(stored)); count++)
      stored = `${spell(name, short.bytes - `_${count}`.length)}_${count}`;
    taken.add(textIn(stored));
    header.field_name = stored;
    header.field_name_long ||= spell(name, long.bytes);
    if (textIn(stored) !== name)
      report(
        "warning",
        variable,
        `is named ${textIn(stored)}, since MDV has room for ${short.bytes - 1} characters`,
      );
  }
}

/** The members of the master header that sum up the fields. */
function summaryOf(fields: readonly PlannedField[], master: MasterHeader): Partial<MasterHeader> {
  const headers = fields.map(({ header }) => header);
  const most = (size: "nx" | "ny" | "nz"): number =>
    headers.reduce((largest, header) => Math.max(largest, header[size]), 0);
  const types = new Set(fields.map((field) => levelsOf(field, master).type));
  const type = types.size === 1 ? [...types][0] : LEVEL.varies;
  return {
    max_nx: most("nx"),
    max_ny: most("ny"),
    max_nz: most("nz"),
    data_dimension: most("nz") > 1 ? 3 : 2,
    field_grids_differ: Number(new Set(headers.map((header) => `${gridKey(header)} ${header.nz}`)).size > 1),
    vlevel_type: type,
    native_vlevel_type: master.native_vlevel_type || type,
    vlevel_included: Number(fields.some(({ vlevel }) => vlevel)),
  };
}

/** A file has a vlevel header for every field or for none, and the summary may change what a type of 0 means. */
function spellOutLevels(
  field: PlannedField,
  master: MasterHeader,
  included: boolean,
  variant: Variant,
): PlannedField {
  const { type, values } = levelsOf(field, master);
  const vlevel =
    field.vlevel ??
    (included
      ? asStored(variant.layouts.vlevel, { type: values.map(() => type), level: [...values] })
      : undefined);
  return { ...field, header: { ...field.header, vlevel_type: type }, vlevel };
}

export async function planContents(
  root: Flat,
  compress: MdvCompression | undefined,
  planning: Planning,
): Promise<Plan> {
  const roles = findRoles(root.variables);
  const notes = await loadNotes("file", root.origin);
  if (notes === null)
    planning.report(
      "warning",
      undefined,
      "the residue's notes on the MDV headers are damaged, and are ignored",
    );
  const variant = notes?.wide ? WIDE : NARROW;
  const before = notes ? fromMembers(variant.layouts.master, notes.master) : undefined;
  if (before?.n_fields !== 0) requireGrids(roles);

  const stated = await readTimes(roles, planning);
  if (!stated)
    planning.report("warning", undefined, "the data has no time, so the file's is 1970-01-01 00:00:00");
  const times: Times = stated ?? { valid: 0 };
  const blank = before ?? asStored(variant.layouts.master, NEW_MASTER);
  let master = withTimes(
    takeMembers(variant.layouts.master, blank, MASTER_ATTRIBUTES, root.attributes),
    times,
    variant.wide,
  );
  const retimed = master.time_centroid !== before?.time_centroid || times.lead !== notes?.lead;
  const forecast = { forecast_time: master.time_centroid, forecast_delta: times.lead ?? 0 };
  if (retimed)
    master = {
      ...master,
      ...(times.lead === undefined ? { forecast_time: 0, forecast_delta: 0 } : forecast),
    };
  if (retimed && times.lead !== undefined) master.data_collection_type ||= FORECAST;

  let fields: PlannedField[] = [];
  for (const grid of roles.grids) {
    const field = await planField(grid, { ...planning, variant, before, compress });
    fields.push(retimed || !field.noted ? { ...field, header: { ...field.header, ...forecast } } : field);
  }
  nameFields(fields, variant, planning);
  if (fields.length !== before?.n_fields || !fields.every(({ sameGrid }) => sameGrid)) {
    const summary = summaryOf(fields, master);
    fields = fields.map((field) => spellOutLevels(field, master, summary.vlevel_included === 1, variant));
    master = { ...master, ...summary };
  }
  const chunks = await planChunks(roles.chunks, root.attributes, notes?.radar, variant, planning.signal);
  return { variant, master: { ...master, n_fields: fields.length }, fields, chunks };
}
