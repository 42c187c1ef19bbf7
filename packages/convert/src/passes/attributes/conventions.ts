// Says which conventions the other passes have made the data follow.
import { textAttribute, textOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Pass } from "../pass.ts";

const NAME = "Conventions";

export const conventions: Pass<string, string> = {
  name: "conventions",
  note: z.string(),

  lower({ attributes }, value) {
    if (attributes.has(NAME)) return [];
    attributes.set(NAME, textAttribute(value));
    return [value];
  },

  raise({ attributes }, [value]) {
    if (textOf(attributes.get(NAME)) === value) attributes.delete(NAME);
  },
};
