// The units that coordinates come in, as multiples of MDV's own.

type Table = readonly (readonly [spellings: RegExp, factor: number])[];

function lookUp(table: Table): (units: string) => number | undefined {
  return (units) => table.find(([spellings]) => spellings.test(units))?.[1];
}

export const inKilometres = lookUp([
  [/^(km|kilomet(er|re)s?)$/i, 1],
  [/^(m|gpm|met(er|re)s?)$/i, 1e-3],
  [/^(cm|centimet(er|re)s?)$/i, 1e-5],
  [/^(ft|foot|feet)$/i, 0.3048e-3],
]);

export const inHectopascals = lookUp([
  [/^(hPa|hectopascals?|mb|mbar|millibars?)$/i, 1],
  [/^(Pa|pascals?)$/i, 0.01],
  [/^(kPa|kilopascals?)$/i, 10],
  [/^bars?$/i, 1000],
]);

export const DEGREES = /^deg(rees?)?$/i;
export const DEGREES_EAST = /^degrees?[_ ]?e(ast)?$/i;
export const DEGREES_NORTH = /^degrees?[_ ]?n(orth)?$/i;
