// SVG to PNG, where there is no browser to do it. It needs a bundler that loads the renderer and the font as bytes.
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import renderer from "@resvg/resvg-wasm/index_bg.wasm";
import font from "dejavu-fonts-ttf/ttf/DejaVuSans.ttf";

let ready: Promise<void> | undefined;

/** `zoom` is the number of pixels for each CSS pixel. The font is our own, so the bytes are the same everywhere. */
export async function toPng(svg: string, zoom: number): Promise<Uint8Array> {
  ready ??= initWasm(renderer);
  await ready;
  return new Resvg(svg, { font: { fontBuffers: [font] }, fitTo: { mode: "zoom", value: zoom } })
    .render()
    .asPng();
}
