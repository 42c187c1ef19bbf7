// SVG to PNG, where there is no browser to do it. It needs a bundler that loads the renderer and the font as bytes.
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import renderer from "@resvg/resvg-wasm/index_bg.wasm";
import font from "dejavu-fonts-ttf/ttf/DejaVuSans.ttf";
import { DENSITY } from "./drawing/style.ts";

const [SMOOTH, NEAREST] = [0, 1] as const;

let ready: Promise<void> | undefined;

/** `zoom` is the number of pixels for each CSS pixel. The font is our own, so the bytes are the same everywhere. */
export async function toPng(svg: string, zoom: number): Promise<Uint8Array> {
  ready ??= initWasm(renderer);
  await ready;
  // Smoothing takes most of the time, and only a raster that is made smaller needs it.
  const imageRendering = zoom >= DENSITY ? NEAREST : SMOOTH;
  return new Resvg(svg, {
    font: { fontBuffers: [font] },
    imageRendering,
    fitTo: { mode: "zoom", value: zoom },
  })
    .render()
    .asPng();
}
