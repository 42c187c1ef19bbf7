// The four headers, under the ICD's member names. `wide` is the 64-bit variant.
import { MASTER_ID, masterIdOf } from "../signature.ts";
import { array, chars, f4, f8, i4, i8, type Layout, type Member, type Struct, sizeOf } from "./struct.ts";

const FRAME = { record_len1: i4, struct_id: i4 };

/** The header types are inferred from what this returns. */
function layoutsFor(wide: boolean) {
  const [long, real] = wide ? [i8, f8] : [i4, f4];
  const room = (narrowBytes: number, wideBytes: number): Member<string> =>
    chars(wide ? wideBytes : narrowBytes);
  const maxima = { max_nx: long, max_ny: long, max_nz: long };
  const levels = wide ? 2048 : 122;
  return {
    master: {
      ...FRAME,
      revision_number: i4,
      unused1: room(0, 4),
      time_gen: long,
      user_time: long,
      time_begin: long,
      time_end: long,
      time_centroid: long,
      time_expire: long,
      num_data_times: i4,
      index_number: i4,
      data_dimension: i4,
      data_collection_type: i4,
      user_data: i4,
      native_vlevel_type: i4,
      vlevel_type: i4,
      vlevel_included: i4,
      grid_orientation: i4,
      data_ordering: i4,
      n_fields: i4,
      ...(wide ? { n_chunks: i4, ...maxima } : { ...maxima, n_chunks: i4 }),
      field_hdr_offset: long,
      vlevel_hdr_offset: long,
      chunk_hdr_offset: long,
      field_grids_differ: i4,
      user_data_si32: array(i4, 8),
      unused2: room(0, 4),
      time_written: long,
      epoch: long,
      forecast_time: long,
      forecast_delta: long,
      unused3: chars(8),
      user_data_fl32: array(f4, 6),
      sensor_lon: real,
      sensor_lat: real,
      sensor_alt: real,
      unused4: chars(48),
      data_set_info: room(512, 2048),
      data_set_name: room(128, 512),
      data_set_source: room(128, 512),
      unused5: room(0, 4),
      record_len2: i4,
    },
    field: {
      ...FRAME,
      field_code: i4,
      unused1: room(0, 4),
      user_time1: long,
      forecast_delta: long,
      user_time2: long,
      user_time3: long,
      forecast_time: long,
      user_time4: long,
      nx: long,
      ny: long,
      nz: long,
      proj_type: i4,
      encoding_type: i4,
      data_element_nbytes: long,
      field_data_offset: long,
      volume_size: long,
      user_data_si32: array(i4, 10),
      compression_type: i4,
      transform_type: i4,
      scaling_type: i4,
      native_vlevel_type: i4,
      vlevel_type: i4,
      dz_constant: i4,
      data_dimension: i4,
      zoom_clipped: i4,
      zoom_no_overlap: i4,
      requested_compression: i4,
      unused2: room(12, 16),
      proj_origin_lat: real,
      proj_origin_lon: real,
      proj_param: array(real, wide ? 16 : 8),
      vert_reference: real,
      grid_dx: real,
      grid_dy: real,
      grid_dz: real,
      grid_minx: real,
      grid_miny: real,
      grid_minz: real,
      scale: f4,
      bias: f4,
      bad_data_value: f4,
      missing_data_value: f4,
      proj_rotation: f4,
      user_data_fl32: array(f4, 4),
      min_value: f4,
      max_value: f4,
      min_value_orig_vol: f4,
      max_value_orig_vol: f4,
      unused3: room(4, 44),
      field_name_long: room(64, 256),
      field_name: room(16, 128),
      units: room(16, 64),
      transform: room(16, 64),
      proj4_str: room(0, 256),
      unused4: room(16, 76),
      record_len2: i4,
    },
    vlevel: {
      ...FRAME,
      type: array(i4, levels),
      unused1: room(16, 512),
      level: array(f4, levels),
      unused2: room(20, 516),
      record_len2: i4,
    },
    chunk: {
      ...FRAME,
      chunk_id: i4,
      unused1: room(0, 4),
      chunk_data_offset: long,
      size: long,
      unused2: room(8, 16),
      info: room(480, 1024),
      unused3: room(0, 12),
      record_len2: i4,
    },
  };
}

type Layouts = ReturnType<typeof layoutsFor>;

export type Headers = { [Kind in keyof Layouts]: Struct<Layouts[Kind]> };
export type HeaderKind = keyof Headers;
export type MasterHeader = Headers["master"];
export type FieldHeader = Headers["field"];
export type VlevelHeader = Headers["vlevel"];
export type ChunkHeader = Headers["chunk"];

export interface Variant {
  readonly wide: boolean;
  readonly maxLevels: number;
  readonly layouts: { readonly [Kind in HeaderKind]: Layout<Headers[Kind]> };
}

export const NARROW: Variant = { wide: false, maxLevels: 122, layouts: layoutsFor(false) };
export const WIDE: Variant = { wide: true, maxLevels: 2048, layouts: layoutsFor(true) };

/** Their ids count up from the master's. */
const KINDS: readonly HeaderKind[] = ["master", "field", "vlevel", "chunk"];

/** FORTRAN frames each record with its length, before and after. */
export const MARKER_BYTES = 4;

export function headerBytes<Kind extends HeaderKind>(variant: Variant, kind: Kind): number {
  return sizeOf<Headers[Kind]>(variant.layouts[kind]);
}

/** The members that say what a header is. */
export function frameOf(
  variant: Variant,
  kind: HeaderKind,
): Pick<MasterHeader, "record_len1" | "struct_id" | "record_len2"> {
  const length = headerBytes(variant, kind) - 2 * MARKER_BYTES;
  const struct_id = MASTER_ID[variant.wide ? "wide" : "narrow"] + KINDS.indexOf(kind);
  return { record_len1: length, struct_id, record_len2: length };
}

/** The variant of a file with these first bytes, if it is MDV. */
export function variantOf(head: Uint8Array): Variant | undefined {
  const id = masterIdOf(head);
  return [NARROW, WIDE].find((variant) => frameOf(variant, "master").struct_id === id);
}
