// netCDF-4 and plain HDF5 as targets: the steps that they share, around those of each.

import {
  type Hdf5Variant,
  holdsAttribute,
  isCoordinate,
  legalAttributeName,
  writeHdf5,
} from "@sciconv/hdf5/internal";
import { typeName } from "@sciconv/model/internal";
import { attributeNames } from "../../passes/attributes/attribute-names.ts";
import { attributeValues } from "../../passes/attributes/attribute-values.ts";
import { step } from "../../passes/pass.ts";
import { origin } from "../../passes/structure/origin.ts";
import { cfSteps } from "../datamap/cf.ts";
import { stepsFromFits } from "../fits/meaning.ts";
import type { Target } from "../format.ts";
import { honourDefaultFill } from "../netcdf/fill.ts";

import { encodeAttribute } from "./attributes.ts";
import { netcdf4Steps } from "./netcdf4-steps.ts";
import { hdf5Steps } from "./plain-steps.ts";
import { announceUncompressed, announceUnordered, reportUnwritten } from "./reports.ts";

export function hdf5Target(
  variant: Hdf5Variant,
  level: number | undefined,
  residueName: string,
  coordinates: boolean,
): Target {
  const isNetcdf = variant === "netcdf4";
  return {
    label: isNetcdf ? "netCDF-4" : "HDF5",
    home: variant,
    derivesCoordinates: true,
    keepsAttributeForm: (attribute) =>
      holdsAttribute(attribute, variant) && (!isNetcdf || typeName(attribute.type) === "text"),
    async steps(root, context) {
      if (isNetcdf) await honourDefaultFill(root, context.signal);
      const { derive, place } = stepsFromFits(root, { isCf: isNetcdf, coordinates });
      return [
        ...derive,
        step(origin, { format: variant }),
        ...(await cfSteps(root, { order: "little", isNetcdf }, context)),
        ...(isNetcdf ? netcdf4Steps(root, level !== undefined, place) : [...place, ...hdf5Steps()]),
        step(attributeValues, {
          encode: (_owner, name, attribute) => encodeAttribute(name, attribute, variant),
        }),
        step(attributeNames, {
          ignoresCase: false,
          reserved: residueName,
          legal: ({ node, variable }, name) =>
            legalAttributeName(
              name,
              node.attributes.get(name)?.value,
              variant,
              variable !== undefined && isCoordinate(variable, variant),
            ),
        }),
        reportUnwritten(variant, root),
        announceUnordered,
        ...(level ? [announceUncompressed] : []),
      ];
    },
    async write(dataset, sink, options) {
      await writeHdf5(dataset, sink, {
        ...options,
        variant,
        compress: level ? `deflate:${level}` : undefined,
      });
      return variant;
    },
  };
}
