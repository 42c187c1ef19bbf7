// Runs a conversion in a worker of its own, so that cancelling can end it at once and browsing goes on.
import { announce, button, byId, element } from "../dom.ts";
import { Engine } from "../engine.ts";
import type { Failure } from "../failure.ts";
import { FORMATS, outputName } from "../formats.ts";
import { Latest } from "../latest.ts";
import { failureNotice, progressNotice } from "../notices.ts";
import { Output } from "./output.ts";
import { reportOf, verdictOf } from "./report.ts";
import { SettingsForm } from "./settings.ts";

/** The options that an error may ask for, and the buttons that grant them. */
const REMEDIES = [
  ["lossy", "Allow loss and convert"],
  ["salvage", "Salvage and convert"],
] as const;

export class Converter {
  readonly #outcome = byId("outcome");
  readonly #latest = new Latest();
  readonly #form = new SettingsForm(
    () => this.#clear(),
    () => this.#start(),
  );
  #file: File | undefined;

  open(file: File, format: string): void {
    this.#file = file;
    this.#form.reset(format);
  }

  close(): void {
    this.#clear();
    this.#file = undefined;
  }

  /** Ends the work, and drops its result. */
  #clear(): void {
    this.#latest.abort();
    this.#outcome.replaceChildren();
    this.#form.disabled = false;
  }

  /** The focus moves on only if it was here: the user may be browsing meanwhile. */
  #finish(content: readonly HTMLElement[], next: HTMLElement): void {
    const hadFocus = this.#outcome.contains(document.activeElement);
    this.#outcome.replaceChildren(...content);
    this.#form.disabled = false;
    if (!hadFocus) return;
    next.focus({ preventScroll: true });
    this.#outcome.scrollIntoView({ block: "nearest" });
  }

  #cancel(): void {
    this.#latest.abort();
    this.#finish([element("p", { class: "faint" }, "Cancelled. Nothing was saved.")], byId("convert"));
    announce("Cancelled");
  }

  #fail(failure: Failure, target: string): void {
    this.#latest.abort();
    const { hint = "" } = failure;
    if (/--(select|slice)/.test(hint)) this.#form.showMore();
    const remedies = REMEDIES.filter(([option]) => hint.includes(`--${option}`)).map(([option, label]) =>
      button(label, () => {
        this.#form.allow(option);
        this.#start();
      }),
    );
    this.#finish([failureNotice(failure, `Not converted to ${target}`, ...remedies)], byId("convert"));
  }

  #start(): void {
    const file = this.#file;
    if (!file) return;
    const { settings } = this.#form;
    const { label } = FORMATS[settings.to];
    const progress = progressNotice(`Converting to ${label}`, () => this.#cancel());
    this.#outcome.replaceChildren(progress.element);
    progress.cancel.focus();
    this.#form.disabled = true;
    announce(`Converting to ${label}`);
    const [engine, output] = [new Engine(), new Output()];
    this.#latest.run(
      async (signal) => {
        signal.addEventListener("abort", () => {
          engine.stop();
          output.discard();
        });
        const job = { file, settings, scratch: await output.scratch() };
        return engine.call("convert", job, { onProgress: progress.update }).finally(() => engine.stop());
      },
      ({ report, output: blob }) => {
        const link = output.link(blob, outputName(file.name, settings.to));
        const [verdict, ...groups] = reportOf(report, blob.size);
        verdict.append(link);
        this.#finish([verdict, ...groups], link);
        announce(verdictOf(report));
      },
      (failure) => this.#fail(failure, label),
    );
  }
}
