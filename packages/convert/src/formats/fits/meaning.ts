// Which of the passes for coordinates, times and units a dataset needs, on its way out of FITS or into it.
import { FITS_ORIGIN } from "@sciconv/fits/internal";
import { textOf } from "@sciconv/model/internal";
import { fromUdunits, toUdunits } from "@sciconv/wcs/units";
import { type Field, isCoordinate, ownersOf, type Scope, sitesOf } from "../../draft.ts";
import { units } from "../../passes/attributes/units.ts";
import {
  axisKeywords,
  cfTimes,
  fitsTimes,
  placedCoordinates,
  worldCoordinates,
} from "../../passes/meaning/index.ts";
import { type Step, step } from "../../passes/pass.ts";

const OF_ARRAYS = /^((C(TYPE|RVAL|RPIX|DELT)|AMDX|PC|CD)\d|\d+(C[TRD]|PC))/;
const OF_LISTS = /^TCTYP?$/;
const OF_TIMES = /^((M?JD|DATE)REF|TCTYP$)/;

function hasKeyword(root: Scope, pattern: RegExp): boolean {
  return ownersOf(root).some(({ node }) => [...node.attributes.keys()].some((name) => pattern.test(name)));
}

function hasVariable(root: Scope, test: (variable: Field) => boolean): boolean {
  return sitesOf(root).some(({ variable }) => test(variable));
}

function hasEpoch({ attributes }: Field): boolean {
  return /since|JD/i.test(textOf(attributes.get("units")) ?? "");
}

function cameFromFits(root: Scope): boolean {
  return root.origin?.format === FITS_ORIGIN;
}

export function hasWorldCoordinates(root: Scope, inLists: boolean): boolean {
  return cameFromFits(root) && (hasKeyword(root, OF_ARRAYS) || (inLists && hasKeyword(root, OF_LISTS)));
}

interface StepsFromFits {
  /** These go first, while the keywords are where FITS had them. */
  readonly derive: readonly Step[];
  /** These go where tables and groups have their final form. */
  readonly place: readonly Step[];
}

/** A target that does not follow CF gets coordinates only on request, and keeps FITS's units. */
export function stepsFromFits(
  root: Scope,
  { isCf, coordinates }: { isCf: boolean; coordinates: boolean },
): StepsFromFits {
  const everywhere = coordinates || root.located === true;
  const world = (isCf || everywhere) && hasWorldCoordinates(root, everywhere);
  const respell = isCf && cameFromFits(root);
  const timed = respell && (hasKeyword(root, OF_TIMES) || hasVariable(root, hasEpoch));
  return {
    derive: [
      ...(world ? [step(worldCoordinates, { everywhere })] : []),
      ...(timed ? [step(cfTimes, undefined)] : []),
      ...(respell ? [step(units, toUdunits)] : []),
    ],
    place: world ? [step(placedCoordinates, undefined)] : [],
  };
}

/** They go after `tabulate`, which settles what is an image. */
export function stepsToFits(root: Scope): Step[] {
  if (cameFromFits(root)) return [];
  const gridded =
    hasVariable(root, isCoordinate) && hasVariable(root, ({ dimensions }) => dimensions.length > 1);
  return [
    ...(gridded ? [step(axisKeywords, undefined)] : []),
    ...(hasVariable(root, hasEpoch) ? [step(fitsTimes, undefined)] : []),
    step(units, fromUdunits),
  ];
}
