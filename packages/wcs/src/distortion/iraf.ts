// TNX and ZPX: IRAF's surfaces on the plane, kept as text in the WATj_nnn cards.
import { UnsupportedError } from "@sciconv/model/internal";
import type { Parameter } from "../celestial/projections/projection.ts";
import type { Keywords } from "../keywords/keywords.ts";
import type { Pair, PairMap } from "../stage.ts";

const CARD_TEXT = 68;
const MAX_ORDER = 32;
const [CHEBYSHEV, LEGENDRE, POWERS] = [1, 2, 3];
const [NO_CROSS_TERMS, FULL, HALF] = [0, 1, 2];

/** A card may end in the blank between two numbers, which FITS readers drop. */
function settingsOf(keywords: Keywords, axis: number): Map<string, string> {
  const text = keywords
    .matching(new RegExp(`^WAT${axis + 1}_\\d+$`))
    .map(([keyword]) => keyword)
    .sort()
    .map((keyword) => keywords.rawText(keyword)?.padEnd(CARD_TEXT))
    .join("");
  const settings = [...text.matchAll(/(\w+) *= *(?:"([^"]*)"|(\S+))/g)];
  return new Map(settings.map(([, name, quoted, bare]) => [name, quoted ?? bare]));
}

function numberIn(text: string): number {
  return Number(text.replace(/d/i, "e"));
}

function basis(type: number, order: number, low: number, high: number): (value: number) => Float64Array {
  const values = new Float64Array(order).fill(1);
  return (value) => {
    const x = type === POWERS ? value : (2 * value - (high + low)) / (high - low);
    for (let n = 1; n < order; n++) {
      if (n === 1 || type === POWERS) values[n] = x * values[n - 1];
      else if (type === CHEBYSHEV) values[n] = 2 * x * values[n - 1] - values[n - 2];
      else values[n] = ((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n;
    }
    return values;
  };
}

function surface(name: string, text: string | undefined): (xi: number, eta: number) => number {
  if (text === undefined) return () => 0;
  const numbers = text.trim().split(/\s+/).map(numberIn);
  const [type, xOrder, yOrder, cross, xLow, xHigh, yLow, yHigh, ...coefficients] = numbers;
  const malformed = new UnsupportedError(`the distortion ${name} in the WAT keywords is malformed`);
  const known =
    [CHEBYSHEV, LEGENDRE, POWERS].includes(type) &&
    [NO_CROSS_TERMS, FULL, HALF].includes(cross) &&
    [xOrder, yOrder].every((order) => Number.isInteger(order) && order >= 1 && order <= MAX_ORDER) &&
    (type === POWERS || (xLow !== xHigh && yLow !== yHigh));
  if (!known || !numbers.every(Number.isFinite)) throw malformed;
  const powers = Array.from({ length: xOrder * yOrder }, (_, at) => [
    at % xOrder,
    Math.floor(at / xOrder),
  ]).filter(
    ([m, n]) => cross === FULL || (cross === HALF ? m + n < Math.max(xOrder, yOrder) : m === 0 || n === 0),
  );
  if (powers.length !== coefficients.length) throw malformed;
  const [inX, inY] = [basis(type, xOrder, xLow, xHigh), basis(type, yOrder, yLow, yHigh)];
  return (xi, eta) => {
    const [xs, ys] = [inX(xi), inY(eta)];
    return powers.reduce((sum, [m, n], at) => sum + coefficients[at] * xs[m] * ys[n], 0);
  };
}

export function readIraf(
  keywords: Keywords,
  axes: Pair,
  code: string,
): { parameter: Parameter; distort: PairMap } {
  const [lon, lat] = axes.map((axis) => settingsOf(keywords, axis));
  if (lon.size === 0 || lat.size === 0)
    throw new UnsupportedError(`${code} distortion needs the WAT keywords`);
  const setting = (name: string): string | undefined => lat.get(name) ?? lon.get(name);
  const [alongX, alongY] = ["lngcor", "latcor"].map((name) => surface(name, setting(name)));
  return {
    parameter: (m) => numberIn(setting(`projp${m}`) ?? "0"),
    distort: (xi, eta) => [xi + alongX(xi, eta), eta + alongY(xi, eta)],
  };
}
