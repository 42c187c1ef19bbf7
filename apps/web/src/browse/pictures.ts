import type { Plot } from "@sciconv/plot";
import { element } from "../dom.ts";

/** Pixels of a saved PNG to one of the page. */
const PNG_SCALE = 2;

/** As an image, an SVG can run no script. */
export async function imageOf({ svg, description }: Plot): Promise<HTMLImageElement> {
  const image = element("img", { alt: description, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  return image;
}

function save(url: string, name: string): void {
  element("a", { href: url, download: name }).click();
}

export function saveSvg(image: HTMLImageElement, stem: string): void {
  save(image.src, `${stem}.svg`);
}

export function savePng(image: HTMLImageElement, stem: string): void {
  const [width, height] = [image.naturalWidth * PNG_SCALE, image.naturalHeight * PNG_SCALE];
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  save(canvas.toDataURL("image/png"), `${stem}.png`);
}
