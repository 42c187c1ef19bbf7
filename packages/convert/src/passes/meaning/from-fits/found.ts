// A derived coordinate as another tool has left it, beside what was written.
import { textOf } from "@sciconv/model/internal";
import { clockOf, secondsBetween } from "@sciconv/wcs/time";
import { fromUdunits, sizeIn } from "@sciconv/wcs/units";
import type { Derived } from "../../../draft.ts";
import type { WorldNote } from "../index.ts";
import { holdsNumbers, mapNumbers, type Numbers, numbersIn } from "../values.ts";

/** A derived coordinate as it was found. */
export interface Found extends Derived {
  readonly isPixel: boolean;
  /** Its pixel axis or world axis. */
  readonly axis: number;
  /** In the units that it was written in, if it is a time. */
  readonly numbers: Numbers;
  /** Set if they were edited. */
  readonly units: string | undefined;
  /** What one of the units that it was written in is in those that it has. */
  readonly factor: number;
  /** Set if its time scale was edited. */
  readonly scale: string | undefined;
  /** What the keywords gave when it was derived. */
  readonly probed: readonly number[];
}

export function find(derived: Derived, { coordinates }: WorldNote): Found | undefined {
  const { key, variable } = derived;
  const [, written = "", probed, scaleWas] = coordinates.find(([own]) => own === key) ?? [];
  const [, kind, axis] = /^(pixel|world) (\d\d?)$/.exec(key) ?? [];
  if (!kind || !probed || !holdsNumbers(variable)) return undefined;
  const [units = "", calendar, scaleIs] = ["units", "calendar", "time_scale"].map((name) =>
    textOf(variable.attributes.get(name)),
  );
  const found = {
    ...derived,
    isPixel: kind === "pixel",
    axis: Number(axis),
    factor: sizeIn(fromUdunits(units) ?? units, fromUdunits(written) ?? written) ?? 1,
    scale: scaleWas && scaleIs !== scaleWas ? scaleIs : undefined,
    probed: probed.map((it) => it ?? Number.NaN),
  };
  const [was, is] = [clockOf(written, "proleptic_gregorian"), clockOf(units, calendar)];
  if (typeof was === "string" || typeof is === "string")
    return { ...found, numbers: numbersIn(variable), units: units && units !== written ? units : undefined };
  const [scale, offset] = [is.step.seconds, secondsBetween(was.epoch, is.epoch)].map(
    (it) => it / was.step.seconds,
  );
  return {
    ...found,
    numbers: mapNumbers(numbersIn(variable), (value) => value * scale + offset),
    units: undefined,
  };
}
