// A picture's cells as coloured pixels.
import { rgb } from "d3-color";
import {
  interpolateCividis,
  interpolateGreys,
  interpolateMagma,
  interpolateRdYlBu,
  interpolateViridis,
} from "d3-scale-chromatic";
import { encode } from "fast-png";
import type { Picture } from "../figure.ts";
import type { ColourMap } from "../options.ts";
import type { Stretch } from "./stretch.ts";
import { type Box, DENSITY } from "./style.ts";
import { element } from "./svg.ts";

const SHADES = 256;

export const MAPS: Readonly<Record<ColourMap, (fraction: number) => string>> = {
  viridis: interpolateViridis,
  magma: interpolateMagma,
  cividis: interpolateCividis,
  gray: (fraction) => interpolateGreys(1 - fraction),
  // Its middle is yellow, so that zero does not look like a missing value.
  diverging: (fraction) => interpolateRdYlBu(1 - fraction),
};

/** Gives a value's colour as 0xRRGGBBAA. */
export type Painter = (value: number) => number;

export function painterOf(map: ColourMap, stretch: Stretch): Painter {
  const palette = Uint32Array.from({ length: SHADES }, (_, shade) =>
    Number.parseInt(
      `${rgb(MAPS[map](shade / (SHADES - 1)))
        .formatHex()
        .slice(1)}ff`,
      16,
    ),
  );
  return (value) => palette[Math.round(stretch.fraction(value) * (SHADES - 1))];
}

/** Spreading the bytes into the call would take several times as long. */
function base64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  return btoa(text);
}

/** Missing values stay transparent. */
export function rasterOf({ x, y, values, cellAt }: Picture, box: Box, paint: Painter): string {
  const [width, height] = [box.width * DENSITY, box.height * DENSITY];
  const [[left, right], [bottom, top]] = [x.domain, y.domain];
  const data = new Uint8Array(4 * width * height);
  const pixels = new DataView(data.buffer);
  let [lastCell, colour] = [-1, 0];
  for (let row = 0; row < height; row++) {
    const up = top + ((bottom - top) * (row + 0.5)) / height;
    for (let column = 0; column < width; column++) {
      const cell = cellAt(left + ((right - left) * (column + 0.5)) / width, up);
      if (cell !== lastCell) colour = cell < 0 || Number.isNaN(values[cell]) ? 0 : paint(values[cell]);
      lastCell = cell;
      pixels.setUint32(4 * (row * width + column), colour);
    }
  }
  const href = `data:image/png;base64,${base64(encode({ width, height, data }, { zlib: { level: 1 } }))}`;
  return element("image", { ...box, href, preserveAspectRatio: "none" });
}
