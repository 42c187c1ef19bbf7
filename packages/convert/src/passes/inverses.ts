import { attributeNames } from "./attributes/attribute-names.ts";
import { attributeTypes } from "./attributes/attribute-types.ts";
import { attributeValues } from "./attributes/attribute-values.ts";
import { conventions } from "./attributes/conventions.ts";
import { hoist } from "./attributes/hoist.ts";
import { scalarAttributes } from "./attributes/scalar-attributes.ts";
import { units } from "./attributes/units.ts";
import { sharedCounts } from "./lists/shared-counts.ts";
import { slantRange } from "./lists/slant-range.ts";
import { mdvOutline } from "./mdv-outline/index.ts";
import { axisKeywords, cfTimes, fitsTimes, placedCoordinates, worldCoordinates } from "./meaning/index.ts";
import { defaultFill } from "./missing/default-fill.ts";
import { fillType } from "./missing/fill-type.ts";
import { oneMarker } from "./missing/one-marker.ts";
import { packingAside } from "./missing/packing-aside.ts";
import { physical } from "./missing/physical.ts";
import { spareMarker } from "./missing/spare-marker.ts";
import { statedFill } from "./missing/stated-fill.ts";
import { storedLimits } from "./missing/stored-limits.ts";
import type { Inverse } from "./pass.ts";
import { scatter } from "./scatter/index.ts";
import { axes } from "./structure/axes.ts";
import { emptyDimensions } from "./structure/empty-dimensions.ts";
import { flatten } from "./structure/flatten.ts";
import { flip } from "./structure/flip.ts";
import { fold } from "./structure/fold.ts";
import { legalNames } from "./structure/names.ts";
import { origin } from "./structure/origin.ts";
import { recordDimension } from "./structure/record-dimension.ts";
import { records } from "./structure/records.ts";
import { tablesAsGroups } from "./structure/tables-as-groups.ts";
import { tabulate } from "./structure/tabulate.ts";
import { transpose } from "./structure/transpose.ts";
import { unstack } from "./structure/unstack.ts";
import { characters } from "./types/characters.ts";
import { compound } from "./types/compound.ts";
import { flags } from "./types/flags.ts";
import { parts } from "./types/parts.ts";
import { ragged } from "./types/ragged.ts";
import { retype } from "./types/retype.ts";
import { shift } from "./types/shift.ts";
import { strings } from "./types/strings.ts";
import { terminated } from "./types/terminated.ts";
import { textWidth } from "./types/text-width.ts";
import { trailingBlanks } from "./types/trailing-blanks.ts";
import { unpad } from "./types/unpad.ts";
import { unsigned } from "./types/unsigned.ts";

/** Every pass that any release has written into residue. None may ever be removed. */
export const INVERSES: readonly Inverse[] = [
  attributeNames,
  attributeTypes,
  attributeValues,
  axes,
  axisKeywords,
  cfTimes,
  characters,
  compound,
  conventions,
  defaultFill,
  emptyDimensions,
  fillType,
  fitsTimes,
  flags,
  flatten,
  flip,
  fold,
  hoist,
  legalNames,
  mdvOutline,
  oneMarker,
  origin,
  packingAside,
  parts,
  physical,
  placedCoordinates,
  ragged,
  recordDimension,
  records,
  retype,
  scalarAttributes,
  scatter,
  sharedCounts,
  shift,
  slantRange,
  spareMarker,
  statedFill,
  storedLimits,
  strings,
  tablesAsGroups,
  tabulate,
  terminated,
  textWidth,
  trailingBlanks,
  transpose,
  units,
  unpad,
  unsigned,
  unstack,
  worldCoordinates,
];
