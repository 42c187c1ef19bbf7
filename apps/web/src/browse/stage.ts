import { button, element } from "../dom.ts";
import { Latest } from "../latest.ts";
import { failureNotice, progressNotice } from "../notices.ts";

/** The place where a plot or a table appears. It shows the wait for it, or why it did not come. */
export class Stage {
  readonly #host: HTMLElement;
  readonly #latest = new Latest();
  readonly #onSettled: () => void;

  constructor(host: HTMLElement, onSettled: () => void) {
    this.#host = host;
    this.#onSettled = onSettled;
  }

  clear(): void {
    this.#latest.abort();
    this.#show();
  }

  #show(...content: Node[]): void {
    this.#host.ariaBusy = "false";
    this.#host.replaceChildren(...content);
  }

  /** What is there stays, dimmed, until the answer comes. */
  fill<Answer>(ask: (signal: AbortSignal) => Promise<Answer>, render: (answer: Answer) => Node): void {
    const cancel = (): void => {
      this.#latest.abort();
      const again = button("Try again", () => this.fill(ask, render));
      this.#show(element("div", { class: "empty" }, element("p", {}, "Cancelled."), again));
      again.focus();
    };
    this.#host.ariaBusy = "true";
    this.#host.querySelector(".working")?.remove();
    this.#host.append(progressNotice("Reading", cancel).element);
    const settle = (content: Node): void => {
      this.#show(content);
      this.#onSettled();
    };
    this.#latest.run(
      ask,
      (answer) => settle(render(answer)),
      (failure) => settle(failureNotice(failure, "This cannot be shown")),
    );
  }
}
