// Files put together byte by byte, for the oddities that no reference tool will write.

const pad = (bytes, unit, fill = 0) =>
  Buffer.concat([bytes, Buffer.alloc((unit - (bytes.length % unit)) % unit, fill)]);

export const card = (keyword, value) =>
  `${keyword.padEnd(8)}= ${typeof value === "string" ? `'${value.padEnd(8)}'` : String(value === true ? "T" : value).padStart(20)}`;

/** Cards are Latin-1 strings, so that a test can spell any byte. */
export function hdu(cards, data = []) {
  const text = [...cards, "END"].map((line) => line.padEnd(80)).join("");
  return Buffer.concat([pad(Buffer.from(text, "latin1"), 2880, 32), pad(Buffer.from(data), 2880)]);
}

const axisCards = (axes) => [
  card("NAXIS", axes.length),
  ...axes.map((size, index) => card(`NAXIS${index + 1}`, size)),
];

export const primary = (cards = [], { bitpix = 8, axes = [], data = [] } = {}) =>
  hdu([card("SIMPLE", true), card("BITPIX", bitpix), ...axisCards(axes), ...cards], data);

export const extension = (type, cards, { bitpix = 8, axes = [], pcount = 0, data = [] } = {}) =>
  hdu(
    [
      card("XTENSION", type),
      card("BITPIX", bitpix),
      ...axisCards(axes),
      card("PCOUNT", pcount),
      card("GCOUNT", 1),
      ...cards,
    ],
    data,
  );

/** A file with one binary table named T. `columns` are [name, format] pairs; a null name has no TTYPE. */
export function tableFile(columns, rows, { cards = [], heap = [], width = rows[0].length } = {}) {
  const described = columns.flatMap(([name, format], index) => [
    ...(name === null ? [] : [card(`TTYPE${index + 1}`, name)]),
    card(`TFORM${index + 1}`, format),
  ]);
  const data = Buffer.concat([...rows, heap].map((bytes) => Buffer.from(bytes)));
  const all = [card("TFIELDS", columns.length), ...described, card("EXTNAME", "T"), ...cards];
  return Buffer.concat([
    primary(),
    extension("BINTABLE", all, { axes: [width, rows.length], pcount: heap.length, data }),
  ]);
}

const WRITERS = { i1: "Int8", i2: "Int16", i4: "Int32", i8: "BigInt64", f4: "Float32", f8: "Float64" };

/** Big-endian numbers. */
export function be(type, ...values) {
  const size = Number(type[1]);
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [index, value] of values.entries())
    view[`set${WRITERS[type]}`](index * size, type === "i8" ? BigInt(value) : value);
  return Buffer.from(view.buffer);
}

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

const TAGS = { i1: 1, c1: 2, i2: 3, i4: 4, f4: 5, f8: 6 };

/**
 * A CDF-1 or CDF-2 file. Attributes are [name, type, bytes], and each variable's `at` is its offset in `data`,
 * which starts right after the header.
 */
export function cdf({
  version = 1,
  records = 0,
  dimensions = [],
  attributes = [],
  variables = [],
  data = [],
  fill = 0,
}) {
  const int = (value) => be("i4", value);
  const name = (text) =>
    join(int(Buffer.from(text, "latin1").length), pad(Buffer.from(text, "latin1"), 4, fill));
  const list = (tag, items, each) => join(int(items.length ? tag : 0), int(items.length), ...items.map(each));
  const attributeList = (items) =>
    list(12, items, ([key, type, bytes]) =>
      join(name(key), int(TAGS[type]), int(bytes.length / Number(type[1])), pad(join(bytes), 4, fill)),
    );
  const header = (start) =>
    join(
      "CDF",
      [version],
      int(records),
      list(10, dimensions, ([key, size]) => join(name(key), int(size))),
      attributeList(attributes),
      list(11, variables, (it) =>
        join(
          name(it.name),
          int(it.axes.length),
          ...it.axes.map(int),
          attributeList(it.attributes ?? []),
          int(TAGS[it.type]),
          int(it.vsize),
          be(version === 1 ? "i4" : "i8", start + it.at),
        ),
      ),
    );
  return join(header(header(0).length), data);
}

/** A source that counts what is read from it. */
export function counting(bytes) {
  const source = {
    name: "counted",
    size: bytes.length,
    bytesRead: 0,
    reads: 0,
    async read(offset, target) {
      source.bytesRead += target.length;
      source.reads++;
      target.set(bytes.subarray(offset, offset + target.length));
    },
  };
  return source;
}

/** Values as plain arrays, for comparing. */
export function plain(values) {
  if (Array.isArray(values) || ArrayBuffer.isView(values)) return Array.from(values);
  if (values.members)
    return Object.fromEntries([...values.members].map(([name, member]) => [name, plain(member)]));
  return { offsets: plain(values.offsets), values: plain(values.values) };
}

export const valuesOf = async (dataset, path, options) => plain(await dataset.variable(path).read(options));

export const attributesOf = (owner) =>
  Object.fromEntries(
    [...owner.attributes].map(([name, { value }]) => [
      name,
      ArrayBuffer.isView(value) ? plain(value) : value,
    ]),
  );

export const messages = (entries) => entries.map(({ message }) => message);

/** A file with one ASCII table named T. `columns` are [name, format, first character]. */
export function asciiFile(columns, rows, cards = []) {
  const described = columns.flatMap(([name, format, start], index) => [
    card(`TTYPE${index + 1}`, name),
    card(`TBCOL${index + 1}`, start),
    card(`TFORM${index + 1}`, format),
  ]);
  const all = [card("TFIELDS", columns.length), ...described, card("EXTNAME", "T"), ...cards];
  return join(
    primary(),
    extension("TABLE", all, {
      axes: [rows[0].length, rows.length],
      data: pad(join(rows.join("")), 2880, 32),
    }),
  );
}
