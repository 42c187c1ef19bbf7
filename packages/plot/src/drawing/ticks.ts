// Round numbers and times along an axis.
import { scaleLinear, scaleUtc } from "d3-scale";
import type { Axis, Tick } from "../figure.ts";
import { FONT } from "./style.ts";
import { widthOf } from "./svg.ts";

const [MINUTE, DAY] = [60_000, 86_400_000];
const GAP = 14;

/** With the digits that tell the values apart, and the same number of them. */
export function numberTicks(values: readonly number[]): Tick[] {
  const largest = Math.max(...values.map(Math.abs));
  const gaps = values.slice(1).map((value, at) => Math.abs(value - values[at]));
  const tolerance = Math.min(1e-14 * largest, Math.min(...gaps) / 5);
  const exact = (text: string, value: number): boolean => Math.abs(Number(text) - value) <= tolerance;
  const spell = (write: (value: number, digits: number) => string): string[] => {
    let digits = 0;
    while (digits < 15 && !values.every((value) => exact(write(value, digits), value))) digits++;
    return values.map((value) => write(value, digits));
  };
  const powers = spell((value, digits) => (value === 0 ? "0" : value.toExponential(digits).replace("+", "")));
  const plain = largest < 1e15 && largest > 1e-6 ? spell((value, digits) => value.toFixed(digits)) : powers;
  const longest = (texts: string[]): number => Math.max(...texts.map(({ length }) => length));
  const texts = longest(plain) > Math.max(7, longest(powers)) ? powers : plain;
  return values.map((at, index) => ({ at, text: texts[index].replaceAll("-", "−") }));
}

function roundNumbers({ domain, kind }: Axis, count: number): number[] {
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const step =
    kind === "degrees" && high - low > 80
      ? [15, 30, 60, 90].find((it) => (high - low) / it <= 1.7 * count)
      : undefined;
  if (!step)
    return scaleLinear(domain, [0, 1])
      .ticks(count)
      .filter((at) => kind !== "index" || Number.isInteger(at));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

function roundTimes({ domain, calendar }: Axis, count: number): number[] {
  const ticks = (ends: readonly number[]): Date[] => scaleUtc(ends, [0, 1]).ticks(count);
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  // Days and hours begin together in all calendars, but months and years do not.
  if (!calendar || high - low < 60 * DAY) return ticks(domain).map(Number);
  const real = [low, high].map((time) => {
    const [year, month, day] = calendar.dateAt(Math.floor(time)).match(/\d+/g)?.map(Number) ?? [];
    return new Date(0).setUTCFullYear(time < 1000 * calendar.secondsAt(0, 1, 1) ? -1 : year, month - 1, day);
  });
  return ticks(real)
    .map(
      (date) => 1000 * calendar.secondsAt(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()),
    )
    .filter((time) => time >= low && time <= high);
}

/** The parts that all ticks share go into the axis's label. */
function timeTicks(axis: Axis, count: number): Graduated {
  const { label, calendar } = axis;
  const dateAt = (time: number): string => calendar?.dateAt(time) ?? new Date(time).toISOString();
  // The margins can reach beyond the years of four digits.
  const times = roundTimes(axis, count).filter((time) => /^\d{4}-/.test(dateAt(time)));
  const texts = times.map((time) => dateAt(time).replace("T", " "));
  const areAll = (step: number): boolean => times.every((time) => time % step === 0);
  const endIn = (end: string): boolean => texts.every((it) => it.slice(0, 10).endsWith(end));
  const last = !areAll(1000)
    ? 23
    : !areAll(MINUTE)
      ? 19
      : !areAll(DAY)
        ? 16
        : endIn("-01-01")
          ? 4
          : endIn("-01")
            ? 7
            : 10;
  const shares = (length: number): boolean =>
    last > 10 && texts.every((it) => it.startsWith(texts[0].slice(0, length)));
  const first = shares(10) ? 11 : shares(4) ? 5 : 0;
  const shared = first > 0 && texts.length > 0 ? `, ${texts[0].slice(0, first - 1)}` : "";
  return {
    label: `${label} (${calendar?.name ?? "UTC"}${shared})`,
    ticks: times.map((at, index) => ({ at, text: texts[index].slice(first, last) })),
  };
}

export interface Graduated {
  readonly label: string;
  readonly ticks: readonly Tick[];
}

/** Leaves out each tick whose label would touch the one before. */
export function spaced(ticks: readonly Tick[], place: (at: number) => number, upright: boolean): Tick[] {
  const kept: Tick[] = [];
  const half = ({ text }: Tick): number => (GAP + (upright ? FONT.tick : widthOf(text, FONT.tick))) / 2;
  for (const tick of ticks) {
    const last = kept.at(-1);
    if (!last || Math.abs(place(tick.at) - place(last.at)) >= half(tick) + half(last)) kept.push(tick);
  }
  return kept;
}

/** As many ticks as fit an axis of that length. */
export function graduate(axis: Axis, length: number, upright: boolean): Graduated {
  const scale = scaleLinear(axis.domain, [0, length]);
  const { label, kind } = axis;
  if (axis.ticks) return { label, ticks: spaced(axis.ticks, scale, upright) };
  const tryWith = (count: number): Graduated & { fits: boolean } => {
    const all =
      kind === "time" ? timeTicks(axis, count) : { label, ticks: numberTicks(roundNumbers(axis, count)) };
    const ticks = spaced(all.ticks, scale, upright);
    return { label: all.label, ticks, fits: ticks.length === all.ticks.length };
  };
  const usual = Math.max(2, Math.round(length / (upright ? 70 : 85)));
  const tried = Array.from({ length: 2 * usual }, (_, fewer) => tryWith(2 * usual - fewer));
  // One tick gives no scale, so more than usual are taken if need be, and then some that had to be thinned.
  const tidy = tried.slice(usual).find(({ fits }) => fits);
  return tidy && tidy.ticks.length > 1 ? tidy : (tried.findLast(({ ticks }) => ticks.length > 1) ?? tried[0]);
}
