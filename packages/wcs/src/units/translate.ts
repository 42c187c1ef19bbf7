// Respells units. The quantity that they stand for never changes, so no value needs rescaling.
import { formatUnits, type Product, parseUnits } from "./parse.ts";
import { IN_CAPITALS, PREFIXES, UNITS, type Unit, WORDS } from "./symbols.ts";

interface Prefixed {
  readonly prefix: string;
  readonly unit: Unit;
}

/** The syntax that FITS and UDUNITS read alike. */
const COMMON = /^[A-Za-z]+((\*\*|\^)?-?\d+)?([ *./][A-Za-z]+((\*\*|\^)?-?\d+)?)*$/;
/** Legal, but those who write `as` or `ha` mean no attosecond, nor a hundred years. */
const UNLIKELY = /^(a[ms]|(?![kMGP])\w{1,2}a)$/;
const GEOGRAPHIC = /^degrees?_?(north|east|N|E|true|T)$/;

function fitsUnit(symbol: string): Prefixed | undefined {
  for (const prefix of ["", ...PREFIXES.keys()]) {
    const unit = symbol.startsWith(prefix) ? UNITS.get(symbol.slice(prefix.length)) : undefined;
    if (unit && (unit.metric || !prefix)) return { prefix, unit };
  }
  return undefined;
}

function wordUnit(word: string): Prefixed | undefined {
  // Lower case would turn a prefix such as M into another.
  const lower = /^(Msec|MSEC|Mbar)/.test(word) ? "" : word.toLowerCase();
  return fitsUnit(WORDS.get(lower) ?? WORDS.get(lower.replace(/s$/, "")) ?? "");
}

/** UDUNITS's own symbols count only where they mean what they do in FITS. */
function udunitsUnit(symbol: string): Prefixed | undefined {
  if (GEOGRAPHIC.test(symbol)) return fitsUnit("deg");
  const found = fitsUnit(symbol);
  if (found && found.unit.udunits === found.unit.fits) return found;
  for (const unit of UNITS.values()) {
    const prefix = symbol.endsWith(unit.udunits) ? symbol.slice(0, -unit.udunits.length) : undefined;
    if (prefix === "" || (prefix && unit.metric && PREFIXES.has(prefix))) return { prefix, unit };
  }
  return wordUnit(symbol);
}

function readFits(text: string): Product | undefined {
  return parseUnits(IN_CAPITALS.get(text.trim()) ?? text);
}

function anyFitsUnit(symbol: string): Prefixed | undefined {
  return (UNLIKELY.test(symbol) ? undefined : fitsUnit(symbol)) ?? wordUnit(symbol);
}

function respell(
  text: string,
  product: Product | undefined,
  lookUp: (symbol: string) => Prefixed | undefined,
  into: "fits" | "udunits",
): string | undefined {
  // "deg C" is a temperature, whatever the grammar says.
  if (!product || /^deg\w*[ .*]+[CFK]\b/i.test(text)) return undefined;
  const terms = product.terms.map(({ symbol, power }) => {
    const found = lookUp(symbol);
    return { symbol: found ? found.prefix + found.unit[into] : "", power };
  });
  if (terms.some(({ symbol, power }) => !symbol || power === 0)) return undefined;
  const symbols = text.match(/[A-Za-z]+/g);
  if (COMMON.test(text) && terms.every(({ symbol }, at) => symbol === symbols?.[at])) return text;
  // People write "erg/cm2 s" for a division by both, and parsers read it otherwise.
  if (/\/[^/(]*[\w)][ *.]+[A-Za-z(]/.test(text.replace(/\([^()]*\)/g, "x"))) return undefined;
  const scale = into === "fits" ? `10**${product.exponent}` : `1e${product.exponent}`;
  return formatUnits(terms, product.exponent ? scale : "");
}

/** A FITS unit as UDUNITS spells it, which may be the same; undefined if it has no equivalent. */
export function toUdunits(units: string): string | undefined {
  return respell(units, readFits(units), anyFitsUnit, "udunits");
}

/** A UDUNITS unit as FITS spells it, which may be the same; undefined if it has no equivalent. */
export function fromUdunits(units: string): string | undefined {
  return respell(units, parseUnits(units), udunitsUnit, "fits");
}

function measure(text: string): { size: number; dimension: string } | undefined {
  const product = text ? readFits(text) : { exponent: 0, terms: [] };
  if (!product) return undefined;
  let size = Number(`1e${product.exponent}`);
  const powers = new Map<string, number>();
  for (const { symbol, power } of product.terms) {
    const found = anyFitsUnit(symbol);
    if (!found) return undefined;
    size *= (Number(`1e${PREFIXES.get(found.prefix) ?? 0}`) * found.unit.size) ** power;
    const [base, times] = found.unit.of === "Hz" ? ["s", -power] : [found.unit.of, power];
    powers.set(base, (powers.get(base) ?? 0) + times);
  }
  return {
    size,
    dimension: [...powers]
      .filter(([, power]) => power !== 0)
      .sort()
      .join(),
  };
}

/** How many of `base` make one of `units`, both in FITS spelling; undefined if they measure different things. */
export function sizeIn(base: string, units: string): number | undefined {
  const [one, other] = [measure(base), measure(units)];
  return one && one.dimension === other?.dimension ? other.size / one.size : undefined;
}
