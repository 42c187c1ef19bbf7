import { type Reservation, reserveScratch } from "@sciconv/model/browser";
import { element } from "../dom.ts";

/** A page is not told when a download ends, so it allows for a prompt and a slow disk. */
const PROMPT_MILLISECONDS = 300_000;
const SLOW_BYTES_PER_MILLISECOND = 5000;

/** The temporary file that a conversion writes, from before it starts until nobody can want it. */
export class Output {
  readonly #reservation: Promise<Reservation | undefined> = reserveScratch();
  #url: string | undefined;
  #neededUntil = 0;

  async scratch(): Promise<string | undefined> {
    return (await this.#reservation)?.id;
  }

  link(blob: Blob, name: string): HTMLAnchorElement {
    // Without a type, the browser might guess one from the content and change the name to match.
    this.#url = URL.createObjectURL(blob.slice(0, blob.size, "application/octet-stream"));
    const link = element(
      "a",
      { href: this.#url, download: name, class: "button primary wide" },
      `Download ${name}`,
    );
    link.addEventListener("click", () => {
      this.#neededUntil = Date.now() + PROMPT_MILLISECONDS + blob.size / SLOW_BYTES_PER_MILLISECOND;
    });
    return link;
  }

  async discard(): Promise<void> {
    const wait = this.#neededUntil - Date.now();
    if (wait > 0) await new Promise((resolve) => setTimeout(resolve, wait));
    if (this.#url) URL.revokeObjectURL(this.#url);
    await (await this.#reservation)?.release();
  }
}
