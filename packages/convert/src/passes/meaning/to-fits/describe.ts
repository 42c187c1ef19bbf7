// Describes the coordinate variables of images in world coordinate keywords. The variables stay, as columns.
import { axisTypeOf } from "@sciconv/wcs/axis-type";
import { splitSince, timeStepOf } from "@sciconv/wcs/time";
import { fromUdunits, sizeIn } from "@sciconv/wcs/units";
import { textIn } from "../../../attributes.ts";
import {
  type Axis,
  type Field,
  isCoordinate,
  type Node,
  type Scope,
  type Site,
  segment,
  sitesOf,
} from "../../../draft.ts";
import { describesAxes, headerOf } from "../../../transforms/keywords.ts";
import type { Lowering } from "../../pass.ts";
import type { AxisNote, Written } from "../index.ts";
import { Lookups, plainName, setKeywords, tabularType } from "../keywords.ts";
import { checksumOf, heldNumbers, holdsNumbers, lineOf } from "../values.ts";
import { clockIn, isTimeKeyword, scaleOf, timeKeywords } from "./clock.ts";

const MAX_AXES = 99;
const FITS_TEXT = /^[ -&(-~]{1,68}$/;

/** The standard's defaults. Validators ask for every axis once one is described. */
const UNDESCRIBED: Written = [
  ["CTYPE#", ""],
  ["CRPIX#", 1],
  ["CRVAL#", 1],
  ["CDELT#", 1],
];

/** WCSLIB takes any character before LON or LAT for a celestial system. */
const RESERVED = /^(.(LON|LAT)|..L[NT]|COMPLEX|CUBEFACE|MULTISPE|(FREQ|VELO|FELO).+)$/;

const SPECTRAL: readonly (readonly [type: string, names: RegExp, units: string])[] = [
  ["FREQ", /^((radiation_|sensor_band_central_radiation_)?frequency|freq)$/i, "Hz"],
  ["WAVE", /^(radiation_|sensor_band_central_radiation_)?wavelength$/i, "m"],
  ["WAVN", /^(sensor_band_central_radiation_)?wavenumber$/i, "m-1"],
];

export function numbered(keywords: Written, number: number): Written {
  return keywords.map(([keyword, value]) => [keyword.replace("#", String(number)), value]);
}

/**
 * Latitudes and longitudes are plain linear axes: a projection would wrap the longitudes, and put them on the sky.
 * No other name may become a type that FITS readers act on.
 */
function quantityOf(variable: Field, units: string, length: number): string {
  const [standard, stated] = [textIn(variable, "standard_name"), textIn(variable, "units")];
  if (standard === "longitude" || /^degrees?_?(east|E)$/.test(stated)) return "LON";
  if (standard === "latitude" || /^degrees?_?(north|N)$/.test(stated)) return "LAT";
  const spectral = SPECTRAL.find(
    ([, names, base]) => names.test(standard || variable.name) && sizeIn(base, units),
  );
  const own = plainName(variable.name).toUpperCase().slice(0, length);
  const acts = axisTypeOf(own).kind !== "other" || RESERVED.test(own);
  return spectral?.[0] ?? (acts ? `AX_${own}`.slice(0, length) : own);
}

interface Kind {
  readonly quantity: (length: number) => string;
  readonly units: string;
  readonly more: Written;
}

async function kindOf(site: Site, mayBeTime: boolean, context: Lowering): Promise<Kind> {
  const { variable } = site;
  const [clock, stated] = [clockIn(variable), textIn(variable, "units")];
  if (typeof clock === "object" && mayBeTime)
    return {
      quantity: () => "TIME",
      units: clock.step.fits,
      more: timeKeywords(clock, await scaleOf(site, clock, context)),
    };
  // The epoch stays with the column.
  if (clock)
    return {
      quantity: () => "ELAPSED",
      units: timeStepOf(splitSince(stated)?.[0] ?? "")?.fits ?? "",
      more: [],
    };
  const units = fromUdunits(stated) ?? stated;
  return { quantity: (length) => quantityOf(variable, units, length), units, more: [] };
}

async function describe(
  site: Site,
  kind: Kind,
  lookups: Lookups,
  context: Lowering,
): Promise<Omit<AxisNote, "images">> {
  const { variable, path } = site;
  const numbers = await heldNumbers(variable, context);
  const sum = await checksumOf(variable, numbers, context);
  if (sum === undefined) {
    context.report(
      "warning",
      path,
      "gives no world coordinates: it has values that are missing or that no double holds",
    );
    return { keywords: UNDESCRIBED };
  }
  const line = await lineOf(variable, numbers, context);
  const [table, column] = line ? [] : lookups.add(variable, numbers);
  const texts = Object.entries({
    "CUNIT#": kind.units,
    "CNAME#": variable.name,
    "PS#_0": table,
    "PS#_1": column,
  });
  return {
    path,
    keywords: [
      ["CTYPE#", line ? kind.quantity(8) : tabularType(kind.quantity(4))],
      ["CRPIX#", 1],
      ["CRVAL#", line?.first ?? 1],
      ["CDELT#", line?.step ?? 1],
      ...texts.flatMap(
        ([keyword, text]): Written =>
          text?.trim() === text && FITS_TEXT.test(text ?? "") ? [[keyword, text ?? ""]] : [],
      ),
      ...kind.more,
    ],
    lookup: table && column ? [`/${segment(table)}/${segment(column)}`, sum] : undefined,
  };
}

export async function lower(root: Scope, _rules: undefined, context: Lowering): Promise<AxisNote[]> {
  const sites = sitesOf(root);
  const coordinates = new Map<Axis, Site>();
  for (const site of sites) {
    const { dimensions } = site.variable;
    if (isCoordinate(site.variable) && holdsNumbers(site.variable)) coordinates.set(dimensions[0], site);
  }
  const lookups = new Lookups(root);
  const notes = new Map<string, AxisNote>();
  const kinds = new Map<string, Kind>();
  const hasTime = ({ attributes }: Node): boolean => [...attributes.keys()].some(isTimeKeyword);
  for (const image of sites.filter(({ scope }) => scope === root)) {
    const { dimensions, attributes } = image.variable;
    const header = headerOf(image, root);
    const own = describesAxes(header) || attributes.has("XTENSION") || dimensions.length > MAX_AXES;
    if (!holdsNumbers(image.variable) || !dimensions.some((axis) => coordinates.has(axis))) continue;
    if (own) {
      await (await import("./stale.ts")).checkKeywords(image, coordinates, root, context);
      continue;
    }
    let spectral = false;
    for (const [at, axis] of dimensions.toReversed().entries()) {
      const site = coordinates.get(axis);
      // A header has at most one time axis and one spectral axis.
      const mayBeTime = !hasTime(header);
      let kind = site && (kinds.get(`${mayBeTime}${site.path}`) ?? (await kindOf(site, mayBeTime, context)));
      if (kind) kinds.set(`${mayBeTime}${site?.path}`, kind);
      const isSpectral = kind !== undefined && axisTypeOf(kind.quantity(4)).kind === "spectral";
      if (kind && isSpectral && spectral) kind = { ...kind, quantity: () => "AXIS" };
      spectral ||= isSpectral;
      const key = site ? `${site.path} ${kind?.quantity(8)}` : "";
      const note = notes.get(key) ?? {
        ...(site && kind ? await describe(site, kind, lookups, context) : { keywords: UNDESCRIBED }),
        images: [],
      };
      notes.set(key, note);
      note.images.push([image.path, at + 1]);
      setKeywords(header.attributes, numbered(note.keywords, at + 1));
    }
    context.report("changed", image.path, "its coordinates are also given as world coordinate keywords");
  }
  return [...notes.values()];
}
