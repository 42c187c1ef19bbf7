// Which dataset is the dimension scale of each dimension.
import type { Dimension, Group, Variable } from "@sciconv/model/internal";
import type { Hdf5Variant } from "../netcdf4.ts";
import { isCoordinate } from "./rules.ts";

export interface Scale {
  /** netCDF's number for the dimension. */
  readonly id: number;
  readonly path: string;
  /** Undefined where netCDF needs a placeholder. */
  readonly coordinate?: Variable;
}

/** In netCDF every dimension has a scale, in the group that declares it. In plain HDF5 only a coordinate variable is one. */
export function scalesOf(root: Group, variant: Hdf5Variant): Map<Dimension, Scale> {
  const scales = new Map<Dimension, Scale>();
  const visit = (group: Group, path: string): void => {
    const declared = new Set(variant === "netcdf4" ? group.dimensions : []);
    for (const dimension of declared)
      scales.set(dimension, { id: scales.size, path: `${path}/${dimension.name}` });
    for (const coordinate of group.variables.filter((variable) => isCoordinate(variable, variant))) {
      const [dimension] = coordinate.dimensions;
      const known = scales.get(dimension);
      if (declared.has(dimension) || (variant === "hdf5" && !known))
        scales.set(dimension, {
          id: known?.id ?? scales.size,
          path: `${path}/${coordinate.name}`,
          coordinate,
        });
    }
    for (const child of group.groups) visit(child, `${path}/${child.name}`);
  };
  visit(root, "");
  return scales;
}
