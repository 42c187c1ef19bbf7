// The conventions by which netCDF-4 keeps its model in HDF5.

export const SCALE_CLASS = "DIMENSION_SCALE";
/** How the NAME of a dimension scale starts if it is only there to declare a dimension. */
export const PLACEHOLDER = "This is a netCDF dimension but not a netCDF variable.";
/** In front of the name of a variable that is called like a dimension but is not its coordinate. */
export const NOT_COORDINATE = "_nc4_non_coord_";

export const DIMENSION_ID = "_Netcdf4Dimid";
export const DIMENSION_IDS = "_Netcdf4Coordinates";
export const PROVENANCE = "_NCProperties";
export const CLASSIC_MODEL = "_nc3_strict";

/** Attributes that only the netCDF library writes. */
export const NETCDF_BOOKKEEPING: readonly string[] = [DIMENSION_ID, DIMENSION_IDS, PROVENANCE, CLASSIC_MODEL];
/** Attributes that tie dimension scales to datasets. */
export const SCALE_BOOKKEEPING: readonly string[] = ["CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"];

/** netCDF-4 is HDF5 that keeps to the netCDF library's conventions. */
export type Hdf5Variant = "netcdf4" | "hdf5";
