// HDF5 and netCDF-4. Their reader, writer and passes are loaded only when one of them is in use.
import { deflateLevel, findSignature } from "@sciconv/hdf5/outline";
import type { Format } from "../format.ts";

const RESIDUE_NAME = "sciconv";
const [NETCDF4, HDF5] = [{ to: "netcdf4" }, { to: "hdf5" }] as const;

export const hdf5: Format = {
  names: ["netcdf4", "hdf5"],
  extensions: {
    ".nc": NETCDF4,
    ".nc4": NETCDF4,
    ".cdf": NETCDF4,
    ".netcdf": NETCDF4,
    ".h5": HDF5,
    ".hdf5": HDF5,
    ".he5": HDF5,
  },
  options: ["compress"],
  checkOptions: ({ compress }) => void deflateLevel(compress),
  residueName: RESIDUE_NAME,
  profiles: [],
  identify: async (_head, source, signal) =>
    (await findSignature(source, signal)) === undefined ? undefined : "hdf5",
  isOriginOf: ({ origin }) => origin?.format === "netcdf4",

  async open(source, signal, { openExternal }) {
    const { readHdf5 } = await import("@sciconv/hdf5/internal");
    return readHdf5(source, { signal, openExternal });
  },

  async validate(source, _name, log, { signal, openExternal }) {
    const { validateHdf5 } = await import("@sciconv/hdf5/internal");
    return validateHdf5(source, log, { signal, openExternal });
  },

  async target({ to, compress, coordinates = false }) {
    const { hdf5Target } = await import("./target.ts");
    return hdf5Target(to === "netcdf4" ? to : "hdf5", deflateLevel(compress), RESIDUE_NAME, coordinates);
  },
};
