// The kinds of record that SuperDARN writes. Nothing in a record names its kind, so telltale fields decide.

export type Kind = "snd" | "fitacf" | "rawacf" | "iqdat" | "map" | "grid";

/** In the order of testing: a sounding has fitacf's revision too, and a map all that a grid has. */
const TELLTALES: readonly (readonly [Kind, scalar: string, array?: string])[] = [
  ["snd", "snd.revision.major"],
  ["fitacf", "fitacf.revision.major"],
  ["rawacf", "rawacf.revision.major"],
  ["iqdat", "iqdata.revision.major"],
  ["map", "map.major.revision"],
  ["grid", "start.year", "stid"],
];

export function kindOf(
  hasScalar: (name: string) => boolean,
  hasArray: (name: string) => boolean,
): Kind | undefined {
  return TELLTALES.find(([, scalar, array]) => hasScalar(scalar) && (!array || hasArray(array)))?.[0];
}

/** Lists the range gates that have echoes. */
export const GATE_LIST = "slist";
/** Has a value for every gate, whatever the list says. */
export const BY_GATE = "pwr0";

export function hasGates(kind: string | undefined): boolean {
  return kind === "fitacf" || kind === "rawacf" || kind === "snd";
}

const PER_ECHO = /^(x_)?(nlag|[qg]flg|([pw]_[ls]|v|phi0)(_e)?|sd_(l|s|phi)|elv(_\w+)?|[ax]cfd)$/;

/** Whether an array is known to have one entry for each gate in the list. */
export function isPerEcho(name: string): boolean {
  return PER_ECHO.test(name);
}

type Axes = readonly (readonly [names: RegExp, axes: readonly string[]])[];

const BEAM_AXES: Axes = [
  [/^ptab$/, ["pulse"]],
  [/^ltab$/, ["lag_entry", "pulse_pair"]],
  [/^[ax]cfd$/, ["echo", "lag", "complex"]],
  [/^t(sc|us|atten|noise|off|sze|badtr)$/, ["sequence"]],
  [/^data$/, ["sample"]],
  [/^slist$/, ["echo"]],
];

const GRID_AXES: Axes = [
  [/^vector\./, ["vector"]],
  [/^model\./, ["model"]],
  [/^boundary\./, ["boundary"]],
  [/^N(\+[123])?$/, ["coefficient"]],
  [
    /^(stid|channel|nvec|freq|gsct|program\.id|m(aj|in)or\.revision|noise\.(mean|sd)|([vpw]|ve)\.m(in|ax))$/,
    ["radar"],
  ],
];

/** The names of a known array's axes, in C order. */
export function axisNamesOf(kind: string | undefined, name: string): readonly string[] {
  const axes =
    kind === "grid" || kind === "map" ? GRID_AXES : kind === "iqdat" || hasGates(kind) ? BEAM_AXES : [];
  return axes.find(([names]) => names.test(name))?.[1] ?? [];
}
