// Spectral axes that are regular in another variable than the one they give (FITS 4.0, table 26).
import { UnsupportedError } from "@sciconv/model/internal";
import type { AxisType } from "../axis-type.ts";
import { cosd, RADIANS, sind } from "../celestial/angles.ts";
import type { Keywords } from "../keywords/keywords.ts";
import { type Stage, singleStage } from "../stage.ts";
import { sizeIn } from "../units/translate.ts";
import { relationOf } from "./basics.ts";
import { type Basic, LIGHT_SPEED, type Rest, SPECTRAL_TYPES } from "./types.ts";

/** Between the sampled variable and its offset from the reference, as that would be if it were regular. */
type Dispersion = readonly [forward: (offset: number) => number, backward: (value: number) => number];

function restOf(keywords: Keywords): Rest | undefined {
  const given = keywords.number("RESTFRQ") || (!keywords.number("RESTWAV") && keywords.number("RESTFREQ"));
  const wavelength = given ? LIGHT_SPEED / given : keywords.number("RESTWAV");
  return wavelength ? { frequency: given || LIGHT_SPEED / wavelength, wavelength } : undefined;
}

/** Greisen and others (2006), section 5. */
function grism(keywords: Keywords, axis: number, reference: number): Dispersion {
  const [density, order, incidence, index, indexSlope, outOfPlane, tilt] = [0, 0, 0, 1, 0, 0, 0].map(
    (absent, m) => keywords.number(`PV${axis + 1}_${m}`) ?? absent,
  );
  const ruling = (density * order) / cosd(outOfPlane);
  const power = ruling - indexSlope * sind(incidence);
  const entering = (index - indexSlope * reference) * sind(incidence);
  const leaving = Math.asin(ruling * reference - index * sind(incidence));
  const rate = power / (Math.cos(leaving) * cosd(tilt) ** 2);
  const [start, middle] = [-Math.tan(tilt * RADIANS), leaving + tilt * RADIANS];
  return [
    (offset) => (entering + Math.sin(Math.atan(start + offset * rate) + middle)) / power,
    (wavelength) => (Math.tan(Math.asin(wavelength * power - entering) - middle) - start) / rate,
  ];
}

export function isSpectralAlgorithm(algorithm: string): boolean {
  return /^([FWAV]2[FWAV]|GR[IA])$/.test(algorithm);
}

export function spectralStage(keywords: Keywords, axis: number, { quantity, algorithm }: AxisType): Stage {
  const type = SPECTRAL_TYPES[quantity];
  const isGrism = algorithm.startsWith("GR");
  const sampled = (isGrism ? (algorithm === "GRA" ? "A" : "W") : algorithm[0]) as Basic;
  if (!isGrism && algorithm[2] !== type.basic)
    throw new UnsupportedError(`the algorithm ${algorithm} does not give ${quantity}`);
  const stated = keywords.text(`CUNIT${axis + 1}`);
  const unit = stated ? sizeIn(type.units, stated) : 1;
  if (unit === undefined)
    throw new UnsupportedError(`CUNIT${axis + 1} = '${stated}' is no unit of ${quantity}`);
  // Between two velocities, the line's position cancels out.
  const needsRest = type.relative ? isGrism || sampled === "A" : sampled === "V";
  const rest = restOf(keywords) ?? (needsRest ? undefined : { frequency: LIGHT_SPEED, wavelength: 1 });
  if (!rest) throw new UnsupportedError(`${quantity}-${algorithm} needs RESTFRQ or RESTWAV`);

  const [perUnit, offset] = type.line(rest);
  const slope = perUnit * unit;
  const [given, regular] = [relationOf(type.basic, rest), relationOf(sampled, rest)];
  const toSampled = (value: number): number =>
    regular.fromWavelength(given.toWavelength(slope * value + offset));
  const value0 = keywords.number(`CRVAL${axis + 1}`) ?? 0;
  const reference = toSampled(value0);
  const rate = (slope * given.slope(slope * value0 + offset)) / regular.slope(reference);
  const [disperse, gather]: Dispersion = isGrism
    ? grism(keywords, axis, reference)
    : [(change) => reference + change, (value) => value - reference];
  if (!rate || !Number.isFinite(rate + disperse(0)))
    throw new UnsupportedError(
      `${quantity}-${algorithm} is not defined for these parameters and CRVAL${axis + 1}`,
    );
  return singleStage(
    (w) => (given.fromWavelength(regular.toWavelength(disperse(w * rate))) - offset) / slope,
    (value) => gather(toSampled(value)) / rate,
  );
}
