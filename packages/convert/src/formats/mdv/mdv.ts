// MDV. Its reader, writer and passes are loaded only when it is in use.
import { checkCompression, masterIdOf, RESIDUE_NAME } from "@sciconv/mdv/outline";
import type { Format } from "../format.ts";

export const mdv: Format = {
  names: ["mdv"],
  extensions: { ".mdv": {} },
  options: ["compress"],
  checkOptions: ({ compress }) => void checkCompression(compress),
  residueName: RESIDUE_NAME,
  profiles: [],
  identify: (head) => (masterIdOf(head) === undefined ? undefined : "mdv"),

  async open(source, signal) {
    const { readMdv } = await import("@sciconv/mdv/internal");
    return readMdv(source, signal);
  },

  async *split(root, context) {
    const { timeSteps } = await import("./target.ts");
    yield* timeSteps(root, context);
  },

  async validate(source, _name, log, { signal }) {
    const { validateMdv } = await import("@sciconv/mdv/validate");
    await validateMdv(source, log, signal);
  },

  async target(options) {
    const { mdvTarget } = await import("./target.ts");
    return mdvTarget(options);
  },
};
