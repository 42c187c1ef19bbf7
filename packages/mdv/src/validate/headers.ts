import { exactly, type Finding, NUMERIC_SIZE, quoted } from "@sciconv/model/internal";
import { LEVEL_KINDS, levelsOf, MAX_LEVELS } from "../geometry/levels.ts";
import { isRadar, mapOf, PROJ, PROJECTIONS } from "../geometry/projections.ts";
import { COMPRESSION, kindOf } from "../headers/encodings.ts";
import {
  type FieldHeader,
  frameOf,
  type HeaderKind,
  type Headers,
  headerBytes,
  type Variant,
} from "../headers/layouts.ts";
import type { FileHeaders } from "../headers/read.ts";
import { membersOf, textIn } from "../headers/struct.ts";
import { oddOrdering } from "../open.ts";
import { fieldNames } from "../read.ts";
import type { Report, Section } from "./report.ts";

const SECTIONS: Readonly<Record<HeaderKind, Section>> = {
  master: "Master header",
  field: "Field header",
  vlevel: "Vlevel header",
  chunk: "Chunk header",
};

/** Files a finding at one member of a header. */
type Flag<Kind extends HeaderKind> = (
  severity: Finding["severity"],
  member: keyof Headers[Kind],
  message: string,
) => void;

/** Checks what all headers have in common, and returns the way to report on this one. */
function inspect<Kind extends HeaderKind>(
  kind: Kind,
  header: Headers[Kind],
  start: number,
  variant: Variant,
  report: Report,
  field?: string,
): Flag<Kind> {
  const members = membersOf<Headers[Kind]>(variant.layouts[kind]);
  const flag: Flag<Kind> = (severity, member, message) =>
    report(
      severity,
      SECTIONS[kind],
      message,
      start + (members.find(([name]) => name === member)?.[2] ?? 0),
      field,
    );
  const frame = frameOf(variant, kind);
  for (const name of ["record_len1", "record_len2"] as const)
    if (header[name] !== frame[name]) flag("error", name, `${name} is ${header[name]}, not ${frame[name]}`);
  for (const [name, { bytes }] of members) {
    const value = header[name];
    if (
      typeof value === "string" &&
      !name.startsWith("unused") &&
      bytes > 0 &&
      value.length === bytes &&
      !value.includes("\0")
    )
      flag("warning", name, `${name} fills its ${bytes} bytes, and so does not end in a NUL`);
  }
  return flag;
}

function checkMaster({ master, fields, variant }: FileHeaders, report: Report): void {
  const flag = inspect("master", master, 0, variant, report);
  if (master.revision_number !== 1 && master.revision_number !== 2)
    flag("warning", "revision_number", `revision_number is ${master.revision_number}, not 1 or 2`);
  if (fields.length > 0 && master.field_hdr_offset !== headerBytes(variant, "master"))
    flag(
      "warning",
      "field_hdr_offset",
      `field_hdr_offset is ${master.field_hdr_offset}, but LROSE reads the field headers straight after the master header`,
    );
  if (!master.vlevel_included)
    flag("advice", "vlevel_included", "there are no vlevel headers, so levels are taken to be evenly spaced");
  const ordering = oddOrdering(master);
  if (ordering) flag("warning", "grid_orientation", ordering);
  if (master.time_end !== 0 && master.time_begin > master.time_end)
    flag("warning", "time_begin", "time_begin is after time_end");
  for (const size of ["nx", "ny", "nz"] as const) {
    const most = fields.reduce((largest, header) => Math.max(largest, header[size]), 0);
    const stated = master[`max_${size}`];
    if (stated !== most)
      flag("warning", `max_${size}`, `max_${size} is ${stated}, but the largest ${size} is ${most}`);
  }
}

function checkGrid(header: FieldHeader, flag: Flag<"field">): void {
  const { proj_type, grid_miny, grid_dy, ny } = header;
  for (const [first, step, size] of [
    ["grid_minx", "grid_dx", "nx"],
    ["grid_miny", "grid_dy", "ny"],
  ] as const) {
    if (!Number.isFinite(header[first] + header[step]))
      flag("error", first, `${first} and ${step} must be finite`);
    else if (header[step] <= 0 && header[size] > 1)
      flag("warning", step, `${step} is ${header[step]}, but cells run from the south-west`);
  }
  if (proj_type === PROJ.latLon) {
    const reach = Math.max(Math.abs(grid_miny), Math.abs(grid_miny + (ny - 1) * grid_dy));
    if (reach > 90.001) flag("warning", "grid_miny", `the latitudes reach ${reach} degrees from the equator`);
  } else if (PROJECTIONS.some(({ code }) => code === proj_type)) {
    if (!mapOf(header)) flag("error", "proj_param", `the parameters of projection ${proj_type} make no map`);
  } else if (!isRadar(header)) flag("warning", "proj_type", `the projection ${proj_type} is unfamiliar`);
}

function checkEncoding(header: FieldHeader, flag: Flag<"field">): void {
  const { compression_type, data_element_nbytes: stated, scale, bias } = header;
  if (!Object.values<number>(COMPRESSION).includes(compression_type))
    flag(
      "warning",
      "compression_type",
      `the compression ${compression_type} is unfamiliar, and is read as none`,
    );
  const kind = kindOf(header);
  if (!kind) return;
  if (stated !== 0 && stated !== NUMERIC_SIZE[kind])
    flag(
      "error",
      "data_element_nbytes",
      `data_element_nbytes is ${stated}, but its encoding takes ${NUMERIC_SIZE[kind]}`,
    );
  if (kind === "float32" && ((scale !== 1 && scale !== 0) || bias !== 0))
    flag("warning", "scale", "its floats have a scale or bias, which Py-ART applies and LROSE does not");
  if (NUMERIC_SIZE[kind] === 4) return;
  if (!Number.isFinite(scale + bias)) flag("error", "scale", "scale and bias must be finite");
  if (scale === 0) flag("warning", "scale", "scale is 0, so every value is the same");
  for (const name of ["bad_data_value", "missing_data_value"] as const)
    if (exactly(kind, header[name]) === undefined)
      flag("advice", name, `${name} is ${header[name]}, which no stored ${kind} equals`);
}

export function checkHeaders(headers: FileHeaders, report: Report): void {
  const { variant, master, fields, vlevels, chunks } = headers;
  const startOf = (kind: HeaderKind, offset: number, index: number): number =>
    offset + index * headerBytes(variant, kind);
  checkMaster(headers, report);
  const seen = new Set<string>();
  for (const [index, name] of fieldNames(fields).entries()) {
    const [header, vlevel] = [fields[index], vlevels.at(index)];
    const flag = inspect(
      "field",
      header,
      startOf("field", master.field_hdr_offset || headerBytes(variant, "master"), index),
      variant,
      report,
      name,
    );
    const stated = textIn(header.field_name);
    if (stated === "" || seen.has(stated))
      flag(
        "warning",
        "field_name",
        stated ? `an earlier field is also named ${quoted(stated)}` : "the field has no name",
      );
    seen.add(stated);
    checkGrid(header, flag);
    checkEncoding(header, flag);
    const flagLevels =
      vlevel &&
      inspect("vlevel", vlevel, startOf("vlevel", master.vlevel_hdr_offset, index), variant, report, name);
    if (header.nz < 1 || header.nz > MAX_LEVELS) continue;
    const { type, values } = levelsOf({ header, vlevel }, master);
    if (!LEVEL_KINDS.has(type)) flag("warning", "vlevel_type", `the kind of level ${type} is unfamiliar`);
    if (!values.every(Number.isFinite)) flagLevels?.("error", "level", "the levels must be finite");
  }
  for (const [index, header] of chunks.entries())
    inspect("chunk", header, startOf("chunk", master.chunk_hdr_offset, index), variant, report);
}
