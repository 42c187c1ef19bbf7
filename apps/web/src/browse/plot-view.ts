import { COLOUR_MAPS, type ColourMap, type Plot, type PlotOptions } from "@sciconv/plot";
import { byId, element } from "../dom.ts";
import { imageOf, savePng, saveSvg } from "./pictures.ts";
import { Sliders } from "./sliders.ts";
import { Stage } from "./stage.ts";

export type PlotSource = (
  options: Omit<PlotOptions, "path" | "signal">,
  signal: AbortSignal,
) => Promise<Plot>;

/** In less room the labels would crowd out the picture, so it is drawn larger and shrunk. */
const LEAST_WIDTH = 520;
const RESIZE_MILLISECONDS = 150;

export class PlotView {
  readonly #figure = byId("figure");
  readonly #colours = byId<HTMLSelectElement>("colours");
  readonly #dark = matchMedia("(prefers-color-scheme: dark)");
  readonly #stage: Stage;
  readonly #picked = new Map<string, number>();
  readonly #sliders = new Sliders(byId("levels"), (dimension, index) => {
    this.#picked.set(dimension, index);
    this.#draw();
  });
  #source: PlotSource | undefined;
  #stem = "";
  /** The width that the last plot was asked for; 0 if it was put off because the figure was hidden. */
  #width = 0;
  #resizing: ReturnType<typeof setTimeout> | undefined;

  constructor(onSettled: () => void) {
    this.#stage = new Stage(this.#figure, () => {
      for (const id of ["save-png", "save-svg"]) byId(id).ariaDisabled = String(!this.#image);
      onSettled();
    });
    this.#colours.append(
      element("option", { value: "" }, "automatic"),
      ...COLOUR_MAPS.map((name) => element("option", {}, name)),
    );
    this.#colours.addEventListener("change", () => this.#draw());
    this.#dark.addEventListener("change", () => this.#draw());
    new ResizeObserver(() => {
      clearTimeout(this.#resizing);
      this.#resizing = setTimeout(() => this.#fit(), RESIZE_MILLISECONDS);
    }).observe(this.#figure);
    byId("save-png").addEventListener("click", () => this.#image && savePng(this.#image, this.#stem));
    byId("save-svg").addEventListener("click", () => this.#image && saveSvg(this.#image, this.#stem));
  }

  /** None while the next is on its way. */
  get #image(): HTMLImageElement | null {
    return this.#figure.ariaBusy === "true" ? null : this.#figure.querySelector("img");
  }

  /** `stem` names the files that it is saved to. */
  show(source: PlotSource, stem: string): void {
    this.clear();
    this.#source = source;
    this.#stem = stem;
    this.#draw();
  }

  clear(): void {
    this.#stage.clear();
    this.#source = undefined;
    this.#picked.clear();
    this.#sliders.show([]);
  }

  /** Not for the height alone, which changes when the sliders appear. */
  #fit(): void {
    const { clientWidth } = this.#figure;
    if (clientWidth > 0 && clientWidth !== this.#width) this.#draw();
  }

  #draw(): void {
    const source = this.#source;
    if (!source) return;
    const { clientWidth, clientHeight } = this.#figure;
    this.#width = clientWidth;
    if (clientWidth === 0) return;
    const scale = Math.max(1, LEAST_WIDTH / clientWidth);
    const options: Parameters<PlotSource>[0] = {
      slice: Object.fromEntries(
        Array.from(this.#picked, ([name, start]) => [name, { start, stop: start + 1 }]),
      ),
      colourMap: (this.#colours.value as ColourMap) || undefined,
      theme: this.#dark.matches ? "dark" : "light",
      width: Math.round(clientWidth * scale),
      height: Math.round(clientHeight * scale),
    };
    this.#stage.fill(
      async (signal) => {
        const plot = await source(options, signal);
        return { levels: plot.levels, image: await imageOf(plot) };
      },
      ({ levels, image }) => {
        this.#sliders.show(levels);
        return image;
      },
    );
  }
}
