// Inputs for the tests of limits and faults.
import { readdirSync, readlinkSync } from "node:fs";
import { buildDataset, convert, MemorySink } from "../../packages/convert/dist/index.js";

export const WRITERS = ["fits", "cdf1", "cdf2", "cdf5", "netcdf4", "hdf5", "mdv", "datamap"];

/** A grid that every format can hold, of a quarter of a megabyte a level. Compression gains nothing on it. */
export function grid(levels) {
  const axis = (name, length, units, step) => ({
    dimensions: [name],
    values: Float32Array.from({ length }, (_, index) => index * step),
    attributes: { units },
  });
  const values = new Float32Array(levels * 65536);
  for (let index = 0; index < values.length; index++) values[index] = (index * 0.6180339887) % 1;
  return buildDataset({
    variables: {
      time: axis("time", 1, "seconds since 2020-01-01", 1),
      z: axis("z", levels, "km", 1),
      lat: axis("lat", 256, "degrees_north", 0.25),
      lon: axis("lon", 256, "degrees_east", 0.25),
      rain: { dimensions: ["time", "z", "lat", "lon"], values },
    },
  });
}

export async function bytesAs(input, to, options = {}) {
  const sink = new MemorySink();
  await convert(input, sink, { to, ...options });
  return Buffer.from(sink.bytes());
}

/** The files below a folder that this process has open, deleted ones too. Only Linux tells. */
export function openFilesIn(folder) {
  if (process.platform !== "linux") return [];
  return readdirSync("/proc/self/fd").flatMap((descriptor) => {
    try {
      const path = readlinkSync(`/proc/self/fd/${descriptor}`);
      return path.startsWith(folder) ? path : [];
    } catch {
      return [];
    }
  });
}
