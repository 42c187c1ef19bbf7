import type { ReportEntry } from "@sciconv/convert";
import { button, element } from "./dom.ts";
import { withoutAsides } from "./hints.ts";
import { count } from "./words.ts";

const AT_A_TIME = 100;

function itemOf({ path, message }: ReportEntry): HTMLElement {
  return element("li", {}, element("code", {}, path === "/" ? "the file" : path), withoutAsides(message));
}

/** A list of entries of one kind, which can be folded away. */
export function entryGroup(
  title: string,
  entries: readonly ReportEntry[],
  open: boolean,
): HTMLDetailsElement {
  const list = element("ul");
  const showMore = (): void => {
    const shown = list.childElementCount;
    list.append(...entries.slice(shown, shown + AT_A_TIME).map(itemOf));
    more.hidden = list.childElementCount === entries.length;
  };
  const more = button("Show more", showMore, "quiet");
  showMore();
  return element(
    "details",
    { class: `entries ${entries[0].kind}`, open: open || undefined },
    element("summary", {}, `${title} `, element("span", { class: "badge" }, count(entries.length))),
    list,
    more,
  );
}
