import type { Level } from "@sciconv/plot";
import { element } from "../dom.ts";

interface Slider {
  readonly row: HTMLElement;
  readonly input: HTMLInputElement;
  readonly output: HTMLElement;
}

/** A slider for each level of a plot. They outlive a redrawing, so that a drag or the focus is not lost. */
export class Sliders {
  readonly #host: HTMLElement;
  readonly #onPick: (dimension: string, index: number) => void;
  readonly #sliders = new Map<string, Slider>();

  constructor(host: HTMLElement, onPick: (dimension: string, index: number) => void) {
    this.#host = host;
    this.#onPick = onPick;
  }

  #add(dimension: string): Slider {
    const input = element("input", { type: "range", min: 0, "aria-label": dimension });
    input.addEventListener("input", () => this.#onPick(dimension, input.valueAsNumber));
    const output = element("strong");
    const row = element("div", {}, output, input);
    this.#host.append(row);
    this.#sliders.set(dimension, { row, input, output });
    return { row, input, output };
  }

  show(levels: readonly Level[]): void {
    for (const [dimension, { row }] of this.#sliders) {
      if (levels.some((level) => level.dimension === dimension)) continue;
      row.remove();
      this.#sliders.delete(dimension);
    }
    for (const { dimension, size, index, label } of levels) {
      const { input, output } = this.#sliders.get(dimension) ?? this.#add(dimension);
      input.max = String(size - 1);
      input.value = String(index);
      input.ariaValueText = label;
      output.textContent = label;
    }
  }
}
