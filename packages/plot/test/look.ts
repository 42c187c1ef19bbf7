// Reads a plot as a person would: positions by the tick labels, and values by the colour bar.
import { decode } from "fast-png";
import { plot } from "../dist/index.js";

const toNumber = (text) => Number(text.replaceAll("−", "-"));
const channels = (colour) =>
  colour.startsWith("#")
    ? colour.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16))
    : colour.match(/\d+/g).map(Number);

function between(labels, position) {
  const [first, last] = [labels[0], labels.at(-1)].map((label) => [toNumber(label.text), position(label)]);
  const slope = (last[1] - first[1]) / (last[0] - first[0]);
  return {
    place: (value) => first[1] + slope * (value - first[0]),
    read: (at) => first[0] + (at - first[1]) / slope,
  };
}

export async function look(dataset, options) {
  const result = await plot(dataset, options);
  const { svg } = result;
  const [x, y, width, height] = /<clipPath id="frame"><rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"/
    .exec(svg)
    .slice(1)
    .map(Number);
  const texts = [
    ...svg.matchAll(
      /<text transform="translate\((\S+) (\S+?)\).*?font-size="(.*?)".*?anchor="(\w+)">(.*?)<\/text>/g,
    ),
  ].map(([, left, top, size, anchor, text]) => ({
    x: Number(left),
    y: Number(top),
    anchor: size === "13" ? anchor : "",
    text,
  }));
  const [xTicks, yTicks, barTicks] = ["middle", "end", "start"].map((anchor) =>
    texts.filter((it) => it.anchor === anchor),
  );
  const image = /href="data:image\/png;base64,(.*?)"/.exec(svg);
  const raster = image && decode(Buffer.from(image[1], "base64"));
  const pixel = (across, down) => {
    const at = 4 * (Math.floor(down * raster.height) * raster.width + Math.floor(across * raster.width));
    return [...raster.data.subarray(at, at + 4)];
  };
  /** At fractions of the frame, from its top left. Undefined where it is blank. */
  const valueIn = (across, down) => {
    const colour = pixel(across, down);
    if (colour[3] === 0) return undefined;
    const stops = [...svg.matchAll(/stop-color="(.*?)"/g)].map(([, stop]) =>
      Math.hypot(...channels(stop).map((it, at) => it - colour[at])),
    );
    const [bottom, top] = /y1="(.*?)" y2="(.*?)"/.exec(svg).slice(1).map(Number);
    return between(barTicks, (it) => it.y).read(
      bottom + ((top - bottom) * stops.indexOf(Math.min(...stops))) / (stops.length - 1),
    );
  };
  const fromTop = (up) => (between(yTicks, (it) => it.y).place(up) - y) / height;
  return {
    ...result,
    box: { x, y, width, height },
    texts: texts.map(({ text }) => text),
    xTicks,
    yTicks,
    barValues: barTicks.map(({ text }) => toNumber(text)),
    pixel,
    valueIn,
    fromTop,
    valueAt: (across, up) => valueIn((between(xTicks, (it) => it.x).place(across) - x) / width, fromTop(up)),
  };
}
