// Unit strings as a product of powers (FITS 4.0, section 4.3.1). UDUNITS writes products much the same way.

interface Term {
  readonly symbol: string;
  readonly power: number;
}

export interface Product {
  /** The power of ten in front. */
  readonly exponent: number;
  readonly terms: readonly Term[];
}

const MAX_LENGTH = 200;
const SCALE =
  /^(?:10(?:\*\*|\^)(?:\(([+-]?\d+)\)|([+-]?\d+))|10([+-]\d+)|1(?:\.0*)?[eE]([+-]?\d+))(?![\d.]) *\*? */;
const POWER = /^(?:\*\*|\^)?(?:\(([+-]?\d+)\)|([+-]?\d+))(?!\.?\d)/;

/** Undefined for anything else, such as a logarithm or a fractional power, which UDUNITS cannot say. */
export function parseUnits(text: string): Product | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  let rest = text.trim();
  const take = (pattern: RegExp): string | undefined => {
    const match = pattern.exec(rest);
    rest = rest.slice(match?.[0].length);
    return match ? (match.slice(1).find(Boolean) ?? match[0]) : undefined;
  };
  const factor = (): Term[] | undefined => {
    const symbol = take(/^[A-Za-z_]+/);
    const terms = symbol ? [{ symbol, power: 1 }] : take(/^\( */) ? product() : undefined;
    if (!terms || (!symbol && !take(/^ *\)/))) return undefined;
    const power = Number(take(POWER) ?? 1);
    return terms.map((term) => ({ ...term, power: term.power * power }));
  };
  const product = (): Term[] | undefined => {
    const terms: Term[] = [];
    let operator: string | undefined = take(/^1? *(\/) */) ?? "*";
    for (; operator; operator = take(/^ *([*./]) *|^ +(?![ )])/)) {
      const sign = operator === "/" ? -1 : 1;
      const next = factor();
      if (!next) return undefined;
      terms.push(...next.map((term) => ({ ...term, power: term.power * sign })));
    }
    return terms;
  };
  const exponent = Number(take(SCALE) ?? 0);
  const terms = product();
  const modest = [exponent / 10, ...(terms ?? []).map(({ power }) => power)].every(
    (it) => Math.abs(it) <= 20,
  );
  return terms && rest === "" && modest ? { exponent, terms } : undefined;
}

/** In the form that both read: `m s-1`. */
export function formatUnits(terms: readonly Term[], scale: string): string {
  const factors = terms.map(({ symbol, power }) => (power === 1 ? symbol : `${symbol}${power}`));
  return [scale, ...factors].filter(Boolean).join(" ");
}
