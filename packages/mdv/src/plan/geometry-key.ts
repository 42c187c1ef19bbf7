import { crc32 } from "@sciconv/codecs";
import { encodeUtf8 } from "@sciconv/model/internal";
import { loadNotes, type Members } from "../notes.ts";
import type { Flat } from "./contents.ts";

// The sum is stored in residue: these lists and its spelling must not change.
const MASTER = ["time_centroid", "time_begin", "time_end", "time_gen"];
const FIELD = [
  "encoding_type",
  "nx",
  "ny",
  "nz",
  "proj_type",
  "proj_origin_lat",
  "proj_origin_lon",
  "proj_param",
  "grid_minx",
  "grid_miny",
  "grid_dx",
  "grid_dy",
  "vlevel_type",
  "forecast_delta",
  "field_name",
];

/** A checksum of an opened file's times, and of the names, types, grids and levels of its first `count` fields. */
export async function geometryOf({ origin, variables }: Flat, count: number): Promise<number> {
  const pick = (members: Members | undefined, names: readonly string[]): unknown[] =>
    names.map((name) => members?.[name] ?? 0);
  const parts = [pick((await loadNotes("file", origin))?.master, MASTER)];
  for (const variable of variables.slice(0, count)) {
    const notes = await loadNotes("field", variable.origin);
    parts.push(pick(notes?.field, FIELD), pick(notes?.vlevel, ["level"]));
  }
  return crc32(encodeUtf8(JSON.stringify(parts)), 0);
}
