// A figure as SVG. This folder imports nothing from the model, so that it and its libraries load on first use.
import type { Axis, Figure, Line, Picture } from "../figure.ts";
import type { PlotOptions } from "../options.ts";
import { breadthOf, colourBarOf } from "./colour-bar.ts";
import { axesOf, type Demands, type Frame, frameOf, gridOf, PADDING } from "./frame.ts";
import { painterOf, rasterOf } from "./raster.ts";
import { classStretch, colourStretch, Distribution, lineStretch } from "./stretch.ts";
import { FONT, THEMES, type Theme } from "./style.ts";
import { element, pathOf, text, widthOf } from "./svg.ts";
import { traceOf } from "./trace.ts";

const [WIDTH, HEIGHT] = [900, 640];

/** Clipping is slow, so it is kept for what can leave the frame. */
function clipped(content: string): string {
  return element("g", { "clip-path": "url(#frame)" }, content);
}

/** What differs between lines and pictures. */
interface Content extends Omit<Demands, "above"> {
  readonly remarks: readonly string[];
  inside(frame: Frame, theme: Theme): string;
  outside?(frame: Frame, theme: Theme): string;
}

function lineContent(line: Line, distribution: Distribution, { range }: PlotOptions): Content {
  const { low, high, clipped: beyond } = range ? distribution.stretch(range) : lineStretch(distribution);
  const measured: Axis = { label: line.quantity, domain: line.isInverted ? [high, low] : [low, high] };
  const [x, y] = line.isProfile ? [measured, line.x] : [line.x, measured];
  return {
    x,
    y,
    remarks: beyond.includes(true) ? ["some values are off the scale"] : [],
    beside: () => 2 * PADDING,
    inside: (frame, theme) => gridOf(frame, theme) + clipped(traceOf(line, frame, theme)),
  };
}

function pictureContent(
  picture: Picture,
  distribution: Distribution,
  { range, colourMap }: PlotOptions,
): Content {
  const { meaning, classes, guides = [] } = picture;
  const hasDirections = meaning === "velocity" && distribution.at(0.05) < 0;
  const map = colourMap ?? (hasDirections ? "diverging" : "viridis");
  const stretch = range
    ? distribution.stretch(range)
    : ((classes && classStretch(distribution, classes)) ?? colourStretch(distribution, map === "diverging"));
  const bar =
    meaning === "colour" || distribution.isEmpty ? undefined : { label: picture.quantity, map, stretch };
  return {
    ...picture,
    remarks: stretch.isLinear || !bar ? [] : ["logarithmic stretch"],
    beside: (height) => (bar ? breadthOf(bar, height) : 2 * PADDING),
    inside({ box, across, up }) {
      const d = pathOf(guides.map((points) => points.map(([x, y]) => [across(x), up(y)])));
      const raster = rasterOf(picture, box, bar ? painterOf(map, stretch) : (colour) => colour);
      const pen = { fill: "none", stroke: "#9aa3ad", "stroke-opacity": 0.6, "stroke-width": 0.75 };
      return raster + (d && clipped(element("path", { d, ...pen })));
    },
    outside: bar && (({ box }, theme) => colourBarOf(bar, box, theme)),
  };
}

export function draw(figure: Figure, title: string, notes: readonly string[], options: PlotOptions): string {
  const theme = THEMES[options.theme ?? "light"];
  const distribution = new Distribution(figure.values);
  const content =
    figure.kind === "line"
      ? lineContent(figure, distribution, options)
      : pictureContent(figure, distribution, options);
  const remarks = [...notes, ...content.remarks].join("  ·  ");
  const above = FONT.title + 12 + (remarks ? FONT.remarks + 7 : 0);
  const { width = WIDTH, height = HEIGHT } = options;
  const frame = frameOf({ ...content, above }, width, height);
  const { box, whole } = frame;
  const page =
    options.width === undefined && options.height === undefined ? whole : { x: 0, y: 0, width, height };

  // Over the middle of the box if it fits there, and else as near as the page lets it.
  const room = page.width - 2 * PADDING;
  const heading = (words: string, y: number, size: number, fill: string): string => {
    const half = Math.min(room, widthOf(words.slice(0, 400), size)) / 2;
    const x = Math.max(
      page.x + PADDING + half,
      Math.min(page.x + PADDING + room - half, box.x + box.width / 2),
    );
    return text(words, x, whole.y + PADDING + y, { size, fill, room });
  };
  const blank = { size: FONT.label, fill: theme.faint, room: box.width };
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width: page.width,
      height: page.height,
      viewBox: [page.x, page.y, page.width, page.height].join(" "),
      "font-family": "DejaVu Sans, Verdana, sans-serif",
    },
    element("rect", { ...page, fill: theme.paper }),
    heading(title, FONT.title / 2, FONT.title, theme.ink),
    heading(remarks, FONT.title + 7 + FONT.remarks / 2, FONT.remarks, theme.faint),
    element("clipPath", { id: "frame" }, element("rect", { ...box })),
    content.inside(frame, theme),
    distribution.isEmpty
      ? text("All values are missing", box.x + box.width / 2, box.y + box.height / 2, blank)
      : "",
    axesOf(frame, theme),
    content.outside?.(frame, theme) ?? "",
  );
}
