import { byId } from "../dom.ts";

/** ARIA tabs. The one that the user last chose is shown whenever it is on offer. */
export class Tabs<Name extends string> {
  readonly #names: readonly Name[];
  readonly #onShow: (name: Name) => void;
  #offered: readonly Name[] = [];
  #chosen: Name | undefined;

  /** Each name is the id of a panel, and with `-tab` that of its tab. */
  constructor(list: HTMLElement, names: readonly Name[], onShow: (name: Name) => void) {
    this.#names = names;
    this.#onShow = onShow;
    for (const name of names) byId(`${name}-tab`).addEventListener("click", () => this.#choose(name));
    list.addEventListener("keydown", (event) => {
      const at = this.#offered.indexOf(this.#shown);
      const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (to === undefined || event.altKey) return;
      event.preventDefault();
      this.#choose(this.#offered.at(to % this.#offered.length) ?? this.#shown);
    });
  }

  get #shown(): Name {
    return this.#offered.find((name) => name === this.#chosen) ?? this.#offered[0];
  }

  #choose(name: Name): void {
    this.#chosen = name;
    this.offer(this.#offered);
    byId(`${name}-tab`).focus();
  }

  reset(): void {
    this.#chosen = undefined;
    this.offer([]);
  }

  offer(names: readonly Name[]): void {
    this.#offered = names;
    for (const name of this.#names) {
      const [tab, isShown] = [byId(`${name}-tab`), name === this.#shown];
      tab.hidden = !names.includes(name);
      tab.ariaSelected = String(isShown);
      tab.tabIndex = isShown ? 0 : -1;
      byId(name).hidden = !isShown;
    }
    if (names.length > 0) this.#onShow(this.#shown);
  }
}
