import { Keywords, REFERENCE_KEYWORDS } from "@sciconv/wcs/time";
import type { Node, Scope } from "../../../draft.ts";

/** Columns that readers take for times by their names alone. */
export const TIME_COLUMN = /^(TIME|T?START|T?STOP)$/i;

const REFERENCE = /^(M?JD|DATE)REF/;

/** An HDU's time keywords, with those that it inherits. */
export function timeHeaderOf({ attributes }: Node, root: Scope): Keywords {
  const hasReference = [...attributes.keys()].some((name) => REFERENCE.test(name));
  const inherited = [...(attributes.get("INHERIT")?.value === true ? root.attributes : [])].filter(
    ([name]) =>
      (REFERENCE_KEYWORDS.test(name) || /^TIME(SYS|UNIT)$/.test(name)) &&
      !(hasReference && REFERENCE.test(name)),
  );
  return Keywords.of(new Map([...inherited, ...attributes]));
}
