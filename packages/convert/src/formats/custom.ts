// Formats that a program adds. They see the plain model: no pass adapts it to them, and they hold no residue.
import {
  type ByteSource,
  cutShort,
  inFile,
  readUpTo,
  UnsupportedError,
  UsageError,
} from "@sciconv/model/internal";
import type { FormatName } from "../options.ts";
import { step } from "../passes/pass.ts";
import { origin } from "../passes/structure/origin.ts";
import type { CustomFormat } from "./custom-format.ts";
import type { Format } from "./format.ts";
import { FORMATS } from "./registry.ts";

const HEAD_BYTES = 512;

function check({ name, extensions = [], read, write, identify }: CustomFormat): void {
  if (typeof name !== "string" || !/^[a-z][a-z\d-]*$/.test(name))
    throw new UsageError("a format's name must be of lower-case letters, digits and hyphens");
  if (FORMATS.some(({ names }) => names.includes(name)))
    throw new UsageError(`there is a format ${name} already`);
  if (
    (typeof read === "function") !== (typeof identify === "function") ||
    typeof (read ?? write) !== "function"
  )
    throw new UsageError(`the format ${name} needs identify and read, or write, or all three`);
  for (const extension of extensions) {
    if (!/^\.[a-z\d_-]+$/.test(extension) || [".gz", ".bz2"].includes(extension))
      throw new UsageError(`"${extension}" cannot be an extension`, { hint: 'Give one such as ".pgm".' });
    const owner = FORMATS.find((format) => Object.hasOwn(format.extensions, extension));
    if (owner) throw new UsageError(`the extension ${extension} belongs to ${owner.names[0]}`);
  }
}

/** Adds a format to `open` and `convert` in this process. Returns its name, typed for the option `to`. */
export function registerFormat(custom: CustomFormat): FormatName {
  check(custom);
  const name = custom.name as FormatName;
  const format: Format = {
    names: [name],
    extensions: Object.fromEntries((custom.extensions ?? []).map((extension) => [extension, {}])),
    options: [],
    profiles: [],
    checkOptions() {
      if (!custom.write) throw new UsageError(`the format ${name} can be read, but not written`);
    },
    identify: async (_head, source, signal) =>
      custom.identify?.(await readUpTo(source, 0, HEAD_BYTES, signal)) ? name : undefined,

    async open(source, signal) {
      const file = source.name;
      const bounded: ByteSource = {
        name: file,
        size: source.size,
        async read(offset, target, own = signal) {
          const end = offset + target.length;
          if (end > source.size) throw cutShort(end, source.size, { file });
          await source.read(offset, target, own);
        },
      };
      try {
        const made = await custom.read?.(bounded, { signal });
        if (!made?.variables)
          throw new UsageError(`the reader of ${name} must return what buildDataset does`);
        return { ...made, format: name, file, close: () => source.close() };
      } catch (error) {
        throw inFile(error, file);
      }
    },

    async validate({ name: file }) {
      throw new UnsupportedError(`there are no checks for the format ${name}`, { file });
    },

    target: async () => ({
      label: name,
      keepsAttributeForm: () => true,
      steps: async () => [step(origin, { format: name })],
      async write(dataset, sink, options) {
        await custom.write?.(dataset, sink, options);
        return name;
      },
    }),
  };
  FORMATS.push(format);
  return name;
}
