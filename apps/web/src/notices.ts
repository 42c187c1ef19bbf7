// Failures and work in progress, as they are shown everywhere on the page.
import { button, type Child, element } from "./dom.ts";
import type { Failure } from "./failure.ts";
import { plainHint, withoutAsides } from "./hints.ts";
import type { Progress } from "./protocol.ts";
import { bytesText, count, sentence } from "./words.ts";

const TITLES: Partial<Record<Failure["code"], string>> = {
  damaged: "The file is damaged",
  loss: "Something would be lost",
  unexpected: "Something went wrong",
};

/** `title` says what could not be done, for failures whose kind says nothing better. */
export function failureNotice(failure: Failure, title: string, ...remedies: Child[]): HTMLElement {
  const { code, file, place, offset, reason, hint } = failure;
  const where = [file, place, offset !== undefined && `byte ${count(offset)}`].filter(Boolean).join(", ");
  return element(
    "div",
    { class: "notice failure", role: "alert" },
    element("strong", {}, TITLES[code] ?? title),
    where !== "" && element("p", { class: "where" }, where),
    element("p", {}, sentence(withoutAsides(reason))),
    hint !== undefined && element("p", {}, plainHint(hint)),
    ...remedies,
  );
}

export interface ProgressNotice {
  readonly element: HTMLElement;
  readonly cancel: HTMLButtonElement;
  update(progress: Progress): void;
}

export function progressNotice(title: string, onCancel: () => void): ProgressNotice {
  const bar = element("progress", { "aria-label": title, max: 1 });
  const amount = element("span", { class: "faint" });
  const cancel = button("Cancel", onCancel);
  return {
    element: element(
      "div",
      { class: "working" },
      element("strong", {}, title),
      bar,
      element("div", { class: "row" }, amount, cancel),
    ),
    cancel,
    update(progress) {
      if ("read" in progress) amount.textContent = `${bytesText(progress.read)} read`;
      else if (progress.total > 0) {
        bar.value = progress.done / progress.total;
        amount.textContent = `${bytesText(progress.done)} of ${bytesText(progress.total)}`;
      }
    },
  };
}
