// Builds a dataset from arrays, and writes it as FITS, netCDF and HDF5.
//
//   node examples/three-formats.js [FOLDER]
import { join } from "node:path";
import { buildDataset, convert } from "sciconv";

const dataset = buildDataset({
  attributes: { title: "A small field of stars" },
  dimensions: { y: 2, x: 3 },
  variables: {
    image: {
      dimensions: ["y", "x"],
      values: Uint16Array.of(10, 20, 30, 40, 50, 60000),
      attributes: { units: "count" },
    },
  },
  tables: { STARS: { columns: { name: ["Vega", "Deneb"], magnitude: Float32Array.of(0, 1.25) } } },
});

for (const name of ["field.fits", "field.nc", "field.h5"]) {
  const report = await convert(dataset, join(process.argv[2] ?? ".", name), { strict: true });
  console.log(`${name}: ${report.to}`);
}
