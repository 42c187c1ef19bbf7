// One gridded variable as an MDV field.
import { type BlockReader, misfit, shapeOf, type VariableParts } from "@sciconv/model/internal";
import type { MdvField } from "../contents.ts";
import { mapOf, PROJ, placementOf } from "../geometry/projections.ts";
import { COMPRESSION, compressionOf, kindOf } from "../headers/encodings.ts";
import type { FieldHeader, MasterHeader, Variant } from "../headers/layouts.ts";
import { asStored } from "../headers/struct.ts";
import { fromMembers, loadNotes } from "../notes.ts";
import { COMPRESSIONS, type MdvCompression } from "../options.ts";
import { withAxes } from "../readers.ts";
import { axisValues, fitAxis } from "./axis.ts";
import { type Planning, refusal } from "./context.ts";
import { type Gridded, namesProjection } from "./grids.ts";
import { readLevels, withLevels } from "./levels.ts";
import { type Frame, readFrame } from "./placement.ts";
import { isColour, storedKindOf, withValues } from "./values.ts";

/** A change in one of these members puts `min_value` and `max_value` out of date. */
const CODING = ["scale", "bias", "missing_data_value", "bad_data_value"] as const;
const EXTENT = ["nx", "ny", "nz"] as const;

interface FieldPlanning extends Planning {
  readonly variant: Variant;
  /** The master header that the file had, if it was MDV. */
  readonly before: MasterHeader | undefined;
  readonly compress: MdvCompression | undefined;
}

export interface PlannedField extends MdvField {
  readonly variable: VariableParts;
  /** Whether it was an MDV field. */
  readonly noted: boolean;
  /** Whether its grid and levels are just what they were then. */
  readonly sameGrid: boolean;
}

/** The positions, among a field's dimensions, of z, y and x; -1 for a z that is none of them. */
export function axisPositions({ field, x, y, z }: Gridded): number[] {
  return [z, y, x].map((coordinate) =>
    coordinate ? field.dimensions.indexOf(coordinate.dimensions[0]) : -1,
  );
}

function fieldReader(grid: Gridded): BlockReader {
  const { field } = grid;
  const shape = shapeOf(field);
  const positions = axisPositions(grid);
  const place = `variable ${field.name}`;
  if (shape.includes(0)) throw refusal(field, "it has no values", "Leave it out with --select.");
  const extra = field.dimensions.find(({ size }, axis) => size > 1 && !positions.includes(axis));
  if (extra) throw misfit(place, `MDV has no place for its dimension ${extra.name}`);
  if (positions[0] > positions[1] || positions[1] > positions[2])
    throw misfit(place, "its dimensions are not in the order z, y, x");
  return withAxes(
    field.reader,
    shape.map((_, axis) => (positions.includes(axis) ? positions.indexOf(axis) + 1 : -1)),
  );
}

function reportEarth(
  { radius, flattening }: Frame,
  header: FieldHeader,
  { mapping }: Gridded,
  { report }: Planning,
): void {
  if (radius !== 1)
    report(
      "changed",
      mapping,
      `x and y are scaled by ${(1 / radius).toFixed(6)}, which keeps each cell's place on MDV's sphere`,
    );
  if (flattening === 0) return;
  const [east, north] = mapOf(header)?.falseOrigin ?? [0, 0];
  const reach = (first: number, step: number, size: number): number =>
    Math.max(Math.abs(first), Math.abs(first + step * (size - 1)));
  const farthest = Math.hypot(
    reach(header.grid_minx - east, header.grid_dx, header.nx),
    reach(header.grid_miny - north, header.grid_dy, header.ny),
  );
  const shift = Number((2 * flattening * farthest).toPrecision(1));
  report(
    "lost",
    mapping,
    `its ellipsoid becomes MDV's sphere, so MDV readers will misplace cells by up to about ${shift} km`,
  );
}

async function withGrid(
  base: FieldHeader,
  noted: boolean,
  grid: Gridded,
  planning: FieldPlanning,
): Promise<FieldHeader> {
  const frame = readFrame(grid, noted ? base : undefined);
  const fit = async (
    axis: number,
    variable: VariableParts,
    first: number,
    step: number,
  ): Promise<[number, number, number]> => {
    const values = (await axisValues(variable, planning.signal)).map(frame.toGrid[axis]);
    const even = fitAxis(
      variable,
      values,
      noted ? { first, step } : undefined,
      planning.variant.wide ? Number : Math.fround,
      planning,
    );
    return [values.length, even.first, even.step];
  };
  const [nx, grid_minx, grid_dx] = await fit(0, grid.x, base.grid_minx, base.grid_dx);
  const [ny, grid_miny, grid_dy] = await fit(1, grid.y, base.grid_miny, base.grid_dy);
  const header = { ...base, ...placementOf(frame.placement), nx, ny, grid_minx, grid_miny, grid_dx, grid_dy };
  reportEarth(frame, header, grid, planning);
  const { field, mapping, placedBy } = grid;
  if (header.proj_type !== PROJ.latLon && !namesProjection(field)) {
    const source = mapping ?? (placedBy === field ? undefined : placedBy);
    planning.report(
      "warning",
      field,
      `names no projection, and is given that of ${source?.name ?? "its MDV header"}`,
    );
  }
  return header;
}

/** A field keeps its method if sciconv can write it. */
function chooseCompression(before: FieldHeader | undefined, asked: MdvCompression | undefined): number {
  const kept = before && COMPRESSIONS.find((name) => COMPRESSION[name] === compressionOf(before));
  return COMPRESSION[asked ?? kept ?? "gzip"];
}

/** What a field's header was, if it was MDV and its notes are whole. */
async function notedField(
  variable: VariableParts,
  variant: Variant,
): Promise<Pick<MdvField, "header" | "vlevel"> | undefined | null> {
  const notes = await loadNotes("field", variable.origin);
  const { field, vlevel } = variant.layouts;
  return (
    notes && {
      header: fromMembers(field, notes.field),
      vlevel: notes.vlevel && fromMembers(vlevel, notes.vlevel),
    }
  );
}

/** Its name and times are left to the caller, since they depend on the other fields. */
export async function planField(grid: Gridded, planning: FieldPlanning): Promise<PlannedField> {
  const { field: variable, z } = grid;
  const { variant, before, compress } = planning;
  const reader = fieldReader(grid);
  const notes = before && (await notedField(variable, variant));
  if (notes === null)
    planning.report(
      "warning",
      variable,
      "the residue's notes on its MDV header are damaged, and are ignored",
    );
  const noted = Boolean(notes);
  const base = notes ?? { header: asStored(variant.layouts.field, {}), vlevel: undefined };
  const levels = await readLevels(grid, planning);
  const levelled = withLevels(base, levels, z, noted ? before : undefined, variant);
  const placed = await withGrid(levelled.header, noted, grid, planning);
  const header = withValues(placed, noted, variable, variant, planning);
  header.compression_type = chooseCompression(notes?.header, compress);
  if (!noted) header.native_vlevel_type ||= levels.type;
  const differs = (member: keyof FieldHeader): boolean => !Object.is(header[member], base.header[member]);
  const recoded = !noted || kindOf(header) !== kindOf(base.header) || CODING.some(differs);
  // A part of a volume keeps the range of the whole in these.
  if (recoded) header.min_value_orig_vol = header.max_value_orig_vol = 0;
  const unmeasured = !isColour(variable) && (recoded || EXTENT.some(differs));
  const stored = asStored(variant.layouts.field, header);
  return {
    name: variable.name,
    kind: storedKindOf(variable),
    header: stored,
    vlevel: levelled.vlevel,
    reader,
    variable,
    noted,
    sameGrid: levelled === base && gridKey(stored) === gridKey(base.header),
    unmeasured,
  };
}

/** Equal for fields on the same horizontal grid. */
export function gridKey(header: FieldHeader): string {
  const { nx, ny, grid_minx, grid_miny, grid_dx, grid_dy } = header;
  return String([...Object.values(placementOf(header)), nx, ny, grid_minx, grid_miny, grid_dx, grid_dy]);
}
