// Where the axes lie on the page, and their lines and labels.
import { scaleLinear } from "d3-scale";
import type { Axis } from "../figure.ts";
import { type Box, FONT, type Theme, TICK_LENGTH } from "./style.ts";
import { element, pathOf, text, widthOf } from "./svg.ts";
import { type Graduated, graduate } from "./ticks.ts";

export const PADDING = 14;
const BELOW = 2 * TICK_LENGTH + FONT.tick + FONT.label + 10;
const SMALLEST = 20;

export interface Frame {
  readonly box: Box;
  /** The box with all its labels and margins. */
  readonly whole: Box;
  readonly x: Graduated;
  readonly y: Graduated;
  /** From the data's units to the page's. */
  across(position: number): number;
  up(position: number): number;
}

export interface Demands {
  readonly x: Axis;
  readonly y: Axis;
  readonly aspect?: number;
  /** Room to keep free, for the title and beside a box of some height. */
  readonly above: number;
  beside(height: number): number;
}

function labelsBreadth({ ticks }: Graduated): number {
  return (
    Math.max(0, ...ticks.map((tick) => widthOf(tick.text, FONT.tick))) + 2 * TICK_LENGTH + FONT.label + 8
  );
}

/** The largest frame that fits, in the middle of the page. */
export function frameOf(
  { x, y, aspect, above, beside }: Demands,
  pageWidth: number,
  pageHeight: number,
): Frame {
  const tallest = Math.max(SMALLEST, pageHeight - above - BELOW - 2 * PADDING);
  const ratio = aspect && aspect * Math.abs((y.domain[1] - y.domain[0]) / (x.domain[1] - x.domain[0]));
  let [width, height, left, right] = [0, tallest, 0, 0];
  // The labels depend on the height, and the height on the room that they leave.
  for (let round = 0; round < 2; round++) {
    left = Math.max(left, labelsBreadth(graduate(y, height, true)));
    right = Math.max(right, beside(height));
    const widest = Math.max(SMALLEST, pageWidth - left - right - 2 * PADDING);
    width = Math.ceil(ratio ? Math.min(widest, tallest / ratio) : widest);
    height = Math.ceil(ratio ? Math.min(tallest, widest * ratio) : tallest);
  }
  const outer = {
    width: Math.ceil(width + left + right + 2 * PADDING),
    height: height + above + BELOW + 2 * PADDING,
  };
  const whole = {
    ...outer,
    x: Math.round((pageWidth - outer.width) / 2),
    y: Math.round((pageHeight - outer.height) / 2),
  };
  const box = { x: Math.round(whole.x + PADDING + left), y: whole.y + PADDING + above, width, height };
  return {
    box,
    whole,
    x: graduate(x, width, false),
    y: graduate(y, height, true),
    across: scaleLinear(x.domain, [box.x, box.x + width]),
    up: scaleLinear(y.domain, [box.y + height, box.y]),
  };
}

export function gridOf({ box, x, y, across, up }: Frame, { grid }: Theme): string {
  const d = pathOf([
    ...x.ticks.map(
      ({ at }) =>
        [
          [across(at), box.y],
          [across(at), box.y + box.height],
        ] as const,
    ),
    ...y.ticks.map(
      ({ at }) =>
        [
          [box.x, up(at)],
          [box.x + box.width, up(at)],
        ] as const,
    ),
  ]);
  return element("path", { d, stroke: grid });
}

export function axesOf({ box, x, y, across, up }: Frame, { ink }: Theme): string {
  const bottom = box.y + box.height;
  const marks = pathOf([
    ...x.ticks.map(
      ({ at }) =>
        [
          [across(at), bottom],
          [across(at), bottom + TICK_LENGTH],
        ] as const,
    ),
    ...y.ticks.map(
      ({ at }) =>
        [
          [box.x - TICK_LENGTH, up(at)],
          [box.x, up(at)],
        ] as const,
    ),
  ]);
  const [tick, label] = [
    { size: FONT.tick, fill: ink },
    { size: FONT.label, fill: ink },
  ];
  return [
    element("rect", { ...box, fill: "none", stroke: ink }),
    element("path", { d: marks, stroke: ink }),
    ...x.ticks.map((it) => text(it.text, across(it.at), bottom + 2 * TICK_LENGTH + FONT.tick / 2, tick)),
    ...y.ticks.map((it) => text(it.text, box.x - 2 * TICK_LENGTH + 1, up(it.at), { ...tick, anchor: "end" })),
    text(x.label, box.x + box.width / 2, bottom + BELOW - FONT.label / 2, { ...label, room: box.width + 80 }),
    text(y.label, box.x - labelsBreadth(y) + FONT.label / 2, box.y + box.height / 2, {
      ...label,
      room: box.height + 40,
      upright: true,
    }),
  ].join("");
}
