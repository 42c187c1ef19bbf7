// The times in a file's headers, in seconds since 1970.
import type { FieldHeader, MasterHeader } from "./headers/layouts.ts";

export interface Times {
  readonly valid: number;
  readonly bounds?: readonly [begin: number, end: number];
  /** When a model was run, or else when the file was made. */
  readonly generated?: number;
  /** Set for a forecast. */
  readonly lead?: number;
}

export const EPOCH_SECONDS = 2 ** 32;
export const FORECAST = 2;
const EXTRAPOLATED = 1;

function leadOf(master: MasterHeader, fields: readonly FieldHeader[]): number | undefined {
  if (master.time_gen === 0) return undefined;
  const elapsed = master.time_centroid - master.time_gen;
  // Unset lead times are 0 or very negative, and observations often have a time_gen.
  const stated = [master, ...fields].map((header) => header.forecast_delta).filter((lead) => lead > 0);
  if (stated.includes(elapsed)) return elapsed;
  if (![EXTRAPOLATED, FORECAST].includes(master.data_collection_type)) return undefined;
  return stated[0] ?? Math.max(0, elapsed);
}

export function timesOf(master: MasterHeader, fields: readonly FieldHeader[]): Times {
  const { time_begin: begin, time_end: end, time_gen: generated } = master;
  const epoch = master.epoch * EPOCH_SECONDS;
  return {
    valid: master.time_centroid + epoch,
    bounds: begin !== 0 && begin <= end ? [begin + epoch, end + epoch] : undefined,
    generated: generated === 0 ? undefined : generated + epoch,
    lead: leadOf(master, fields),
  };
}
