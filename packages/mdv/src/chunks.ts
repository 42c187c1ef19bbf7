// The kinds of chunk that sciconv looks into.
import { prefixed, type Shown } from "./attributes.ts";
import type { ChunkHeader } from "./headers/layouts.ts";
import { chars, f4, i4, type Struct } from "./headers/struct.ts";

export const RADAR_CHUNK = 3;
/** "SCIV" in ASCII. It holds the residue, which is shown as an attribute, as in other formats. */
export const RESIDUE_CHUNK = 0x53434956;

/** A variable with this attribute is a chunk. */
export const CHUNK_ID = "mdv_chunk_id";
export const CHUNK_INFO = "mdv_chunk_info";
export const CHUNK_ATTRIBUTES: Shown<ChunkHeader> = { chunk_id: CHUNK_ID, info: CHUNK_INFO };

export const RADAR_LAYOUT = {
  id: i4,
  type: i4,
  field_count: i4,
  gate_count: i4,
  samples_per_beam: i4,
  scan_type: i4,
  scan_mode: i4,
  current_field_count: i4,
  field_mask: i4,
  polarization: i4,
  follow_mode: i4,
  prf_mode: i4,
  unused1: chars(8),
  constant: f4,
  altitude_km: f4,
  latitude: f4,
  longitude: f4,
  gate_spacing_km: f4,
  start_range_km: f4,
  horizontal_beam_width_deg: f4,
  vertical_beam_width_deg: f4,
  pulse_width_us: f4,
  prf_hz: f4,
  wavelength_cm: f4,
  peak_power_w: f4,
  minimum_signal_dbm: f4,
  receiver_gain_db: f4,
  antenna_gain_db: f4,
  system_gain_db: f4,
  unambiguous_velocity_mps: f4,
  unambiguous_range_km: f4,
  measured_power_h_dbm: f4,
  measured_power_v_dbm: f4,
  prt_s: f4,
  prt2_s: f4,
  unused2: chars(16),
  name: chars(40),
  scan_name: chars(40),
};

export type RadarParameters = Struct<typeof RADAR_LAYOUT>;

export const RADAR_ATTRIBUTES: Shown<RadarParameters> = prefixed<RadarParameters>(
  "radar_",
  (Object.keys(RADAR_LAYOUT) as (keyof RadarParameters)[]).filter((name) => !name.startsWith("unused")),
);

interface AngleChunk {
  readonly name: string;
  readonly description: string;
  /** Floats come after a count. The integers of the 1990s are millionths of a degree, and have none. */
  readonly kind: "float32" | "int32";
}

export const ANGLE_CHUNKS: ReadonlyMap<number, AngleChunk> = new Map([
  [1, { name: "radar_elevation", description: "elevation angles of the scan", kind: "int32" }],
  [4, { name: "radar_elevation", description: "elevation angles of the scan", kind: "float32" }],
  [7, { name: "radar_azimuth", description: "azimuths of the RHI scan", kind: "float32" }],
]);

/** Whether a chunk is read when the file is opened. Any other is carried as bytes. */
export function isDecoded({ chunk_id, size }: ChunkHeader): boolean {
  if (chunk_id === RESIDUE_CHUNK) return size <= 64 << 20;
  return size <= 1 << 16 && (chunk_id === RADAR_CHUNK || ANGLE_CHUNKS.has(chunk_id));
}
