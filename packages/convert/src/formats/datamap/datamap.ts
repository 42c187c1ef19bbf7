// SuperDARN DataMap. Its reader, writer and checks are loaded only when they are in use.
import { isDatamap, RESIDUE_SCALAR } from "@sciconv/datamap/outline";
import type { Format } from "../format.ts";

const EXTENSIONS = [".dmap", ".datamap", ".fitacf", ".rawacf", ".iqdat", ".snd", ".grid", ".grd", ".map"];

export const datamap: Format = {
  names: ["datamap"],
  extensions: Object.fromEntries(EXTENSIONS.map((extension) => [extension, {}])),
  options: [],
  residueName: RESIDUE_SCALAR,
  profiles: [],
  identify: (head) => (isDatamap(head) ? "datamap" : undefined),

  async open(source, signal) {
    const { readDatamap } = await import("@sciconv/datamap/internal");
    return readDatamap(source, signal);
  },

  async validate(source, _name, log, { signal }) {
    const { validateDatamap } = await import("@sciconv/datamap/validate");
    await validateDatamap(source, log, signal);
  },

  async target(_options, _input, root) {
    const { datamapTarget } = await import("./target.ts");
    return datamapTarget(root);
  },
};
