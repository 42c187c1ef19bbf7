// Adds 8-bit PGM images to the formats that sciconv reads and writes, and converts a file.
//
//   node examples/add-format.js picture.pgm picture.nc
//   node examples/add-format.js picture.nc again.pgm
import { buildDataset, convert, DamagedInputError, registerFormat, UnsupportedError } from "sciconv";

const HEADER = /^P5\s+(\d+)\s+(\d+)\s+255\s/;

/** @type {(bytes: Uint8Array) => string} */
const textOf = (bytes) => new TextDecoder("latin1").decode(bytes);

registerFormat({
  name: "pgm",
  extensions: [".pgm"],
  identify: (head) => /^P5\s/.test(textOf(head)),

  async read(source) {
    const head = new Uint8Array(Math.min(source.size, 64));
    await source.read(0, head);
    const [header, width, height] = HEADER.exec(textOf(head)) ?? [];
    if (!header) throw new UnsupportedError("only PGM with 255 levels and no comments is read");
    const [x, y] = [Number(width), Number(height)];
    // Before allocating what the file asks for.
    if (header.length + x * y !== source.size)
      throw new DamagedInputError(`it does not hold ${x} by ${y} pixels`);
    const values = new Uint8Array(x * y);
    await source.read(header.length, values);
    return buildDataset({ dimensions: { y, x }, variables: { image: { dimensions: ["y", "x"], values } } });
  },

  async write({ variables, tables, groups, attributes }, sink, { signal }) {
    const [image] = variables;
    const others = variables.length - 1 + tables.length + groups.length + attributes.size;
    // Nothing may be dropped in silence.
    if (others !== 0 || image?.type.kind !== "uint8" || image.shape.length !== 2 || image.attributes.size > 0)
      throw new UnsupportedError("PGM holds one two-dimensional uint8 array, and no attributes");
    const [height, width] = image.shape;
    const header = new TextEncoder().encode(`P5\n${width} ${height}\n255\n`);
    await sink.write(0, header);
    await sink.write(header.length, await image.read({ signal }));
  },
});

const [input, output] = process.argv.slice(2);
if (!output) {
  console.error("usage: node add-format.js INPUT OUTPUT");
  process.exit(2);
}
const report = await convert(input, output);
console.log(`${report.from} to ${report.to}`);
