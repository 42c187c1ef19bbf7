import { scaleLinear } from "d3-scale";
import type { Tick } from "../figure.ts";
import type { ColourMap } from "../options.ts";
import { MAPS } from "./raster.ts";
import type { Stretch } from "./stretch.ts";
import { type Box, FONT, type Theme, TICK_LENGTH } from "./style.ts";
import { element, pathOf, text, widthOf } from "./svg.ts";
import { graduate, numberTicks, spaced } from "./ticks.ts";

const [GAP, WIDTH, POINT] = [16, 16, 12];
const STOPS = 51;
const UNEVEN_TICKS = 7;
const LONG_NAME = /^(.{27}).{2,}$/su;

export interface ColourBar {
  readonly label: string;
  readonly map: ColourMap;
  readonly stretch: Stretch;
}

function ticksOf({ label, stretch }: ColourBar, length: number): readonly Tick[] {
  const { low, high, isLinear, valueAt, fraction, classes } = stretch;
  if (classes) return classes.map(({ at, text }) => ({ at, text: text.replace(LONG_NAME, "$1…") }));
  if (isLinear) return graduate({ label, domain: [low, high] }, length, true).ticks;
  // The roundest number in each part of the bar.
  const values = Array.from({ length: UNEVEN_TICKS }, (_, at) => {
    const part = scaleLinear([valueAt(at / UNEVEN_TICKS), valueAt((at + 1) / UNEVEN_TICKS)], [0, 1]);
    return part.ticks(1)[0] ?? part.ticks(3)[0];
  });
  return spaced(numberTicks(values.filter(Number.isFinite)), (value) => fraction(value) * length, true);
}

function widestOf(ticks: readonly Tick[]): number {
  return Math.max(0, ...ticks.map((tick) => widthOf(tick.text, FONT.tick)));
}

/** The room that it takes beside a frame of that height. */
export function breadthOf(bar: ColourBar, height: number): number {
  return GAP + WIDTH + 2 * TICK_LENGTH + widestOf(ticksOf(bar, height - 2 * POINT)) + FONT.label + 8;
}

/** An end is pointed if values lie beyond it. */
export function colourBarOf(bar: ColourBar, frame: Box, { ink }: Theme): string {
  const { label, map, stretch } = bar;
  const [below, above] = stretch.clipped.map((clipped) => (clipped ? POINT : 0));
  const [left, top, bottom] = [frame.x + frame.width + GAP, frame.y + above, frame.y + frame.height - below];
  const [middle, right] = [left + WIDTH / 2, left + WIDTH];
  const stop = (offset: number, shade: number): string =>
    element("stop", { offset: offset.toFixed(4), "stop-color": MAPS[map](shade) });
  const stops =
    stretch.classes?.flatMap(({ at }, index, { length }) =>
      [index, index + 1].map((edge) => stop(edge / length, stretch.fraction(at))),
    ) ?? Array.from({ length: STOPS }, (_, at) => stop(at / (STOPS - 1), at / (STOPS - 1)));
  const outline = pathOf([
    [
      [left, bottom],
      [middle, bottom + below],
      [right, bottom],
      [right, top],
      [middle, top - above],
      [left, top],
    ],
  ]);
  const ticks = ticksOf(bar, frame.height - 2 * POINT);
  const place = ({ at }: Tick): number => bottom + (top - bottom) * stretch.fraction(at);
  const labelAt = right + 2 * TICK_LENGTH + widestOf(ticks) + FONT.label / 2 + 8;
  return [
    element(
      "linearGradient",
      { id: "colours", gradientUnits: "userSpaceOnUse", x1: 0, x2: 0, y1: bottom, y2: top },
      ...stops,
    ),
    element("path", { d: `${outline}Z`, fill: "url(#colours)", stroke: ink }),
    element("path", {
      d: pathOf(
        ticks.map((tick) => [
          [right, place(tick)],
          [right + TICK_LENGTH, place(tick)],
        ]),
      ),
      stroke: ink,
    }),
    ...ticks.map((tick) =>
      text(tick.text, right + 2 * TICK_LENGTH - 1, place(tick), {
        size: FONT.tick,
        fill: ink,
        anchor: "start",
      }),
    ),
    text(label, labelAt, (top + bottom) / 2, {
      size: FONT.label,
      fill: ink,
      room: frame.height + 40,
      upright: true,
    }),
  ].join("");
}
