// The form that says how to convert.
import type { FormatName } from "@sciconv/convert";
import { byId, element } from "../dom.ts";
import { FORMATS } from "../formats.ts";
import type { Settings } from "../protocol.ts";

function input(id: string): HTMLInputElement {
  return byId<HTMLInputElement>(id);
}

export class SettingsForm {
  readonly #form = byId<HTMLFormElement>("settings");
  readonly #compress = byId<HTMLSelectElement>("compress");
  readonly #more = byId<HTMLDetailsElement>("more");

  constructor(onChange: () => void, onSubmit: () => void) {
    for (const [value, { label }] of Object.entries(FORMATS))
      byId("targets").append(
        element("label", {}, element("input", { type: "radio", name: "to", value }), label),
      );
    byId("targets").addEventListener("input", () => this.#describeTarget());
    this.#form.addEventListener("input", onChange);
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      onSubmit();
    });
  }

  get #targets(): RadioNodeList {
    return this.#form.elements.namedItem("to") as RadioNodeList;
  }

  get settings(): Settings {
    return {
      to: this.#targets.value as FormatName,
      compress: (this.#compress.value || undefined) as Settings["compress"],
      select: input("select").value,
      slice: input("slice").value,
      lossy: input("lossy").checked,
      salvage: input("salvage").checked,
      coordinates: input("coordinates").checked,
      residue: !input("one-way").checked,
    };
  }

  set disabled(disabled: boolean) {
    byId<HTMLFieldSetElement>("choices").disabled = disabled;
  }

  /** Consent to a loss is for one file only. */
  reset(inputFormat: string): void {
    this.#form.reset();
    this.#more.open = false;
    this.#targets.value = inputFormat === "netcdf4" ? "fits" : "netcdf4";
    this.#describeTarget();
  }

  showMore(): void {
    this.#more.open = true;
  }

  allow(option: "lossy" | "salvage"): void {
    input(option).checked = true;
    this.showMore();
  }

  #describeTarget(): void {
    const { label, note, compressions } = FORMATS[this.settings.to];
    byId("target-note").textContent = note;
    byId("convert").textContent = `Convert to ${label}`;
    byId("compress-field").hidden = compressions.length === 0;
    this.#compress.replaceChildren(
      ...compressions.map(([text, value = ""]) => element("option", { value }, text)),
    );
  }
}
