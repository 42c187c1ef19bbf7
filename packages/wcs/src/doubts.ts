// Headers that give coordinates, where other readers, or the writer, may have other ones in mind.
import type { Description } from "./algorithms.ts";
import { hasPolynomial } from "./distortion/tpv.ts";
import { matrixForm } from "./linear.ts";
import { SPECTRAL_TYPES } from "./spectral/types.ts";
import type { Pair } from "./stage.ts";
import { sizeIn } from "./units/translate.ts";

/** In metres. The ionosphere lets no longer waves through. */
const LONGEST_LIKELY = 100;

export function skyDoubts({ keywords, types, sip }: Description, sky: Pair): string[] {
  const { algorithm, suffix } = types[sky[0]];
  const form = matrixForm(keywords);
  const polynomial = !sip && (algorithm === "TPV" || (algorithm === "TAN" && hasPolynomial(keywords, sky)));
  const scaled = form !== "CD" && sky.some((axis) => (keywords.number(`CDELT${axis + 1}`) ?? 1) !== 1);
  const [ofLongitude, ofLatitude] = sky.map((axis) => `CROTA${axis + 1}`);
  const stated = new Map(keywords.entries);
  const ignored = !form && !stated.get(ofLatitude) && [ofLongitude, "CROTA"].find((name) => stated.get(name));
  return [
    sip && !suffix && "CTYPEi lacks -SIP, but the SIP coefficients are applied, as astropy does",
    polynomial && algorithm === "TAN" && "the PVi_m of TAN are read as TPV distortion, as SCAMP means them",
    polynomial &&
      scaled &&
      "TPV is applied in degrees, as its convention says; astropy applies it before CDELTi",
    ignored && `the rotation ${ignored} is not applied: the standard and astropy take only ${ofLatitude}`,
  ].flatMap((doubt) => doubt || []);
}

export function spectralDoubts({ keywords, types }: Description, axis: number): string[] {
  const { quantity } = types[axis];
  const [keyword, usual] = [`CUNIT${axis + 1}`, SPECTRAL_TYPES[quantity].units];
  const units = keywords.text(keyword);
  if (units && sizeIn(units, units) && !sizeIn(usual, units))
    return [`${keyword} = '${units}' is no unit of ${quantity}, and is kept as written`];
  return !units && usual === "m" && (keywords.number(`CRVAL${axis + 1}`) ?? 0) > LONGEST_LIKELY
    ? [
        `there is no ${keyword}, so the wavelengths are in metres, as the standard says; they look too long for that`,
      ]
    : [];
}
