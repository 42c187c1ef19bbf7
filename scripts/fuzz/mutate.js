// Ways to damage a file, a FITS header and residue.
/** @import { Random } from "./random.js" */

const CARD = 80;

/** Sizes and counts at which code tends to go wrong. */
const EDGES = [
  ...[0n, 1n, 2n, 3n, 4n, 7n, 8n, 16n, 33n, 64n, 100n, 999n, 1000n, 100_000n, -1n, -2n, -8n, -32n, -64n],
  ...[7n, 8n, 15n, 16n, 20n, 24n, 28n, 30n, 31n, 32n, 40n, 53n, 63n].flatMap((bits) => [
    2n ** bits - 1n,
    2n ** bits,
  ]),
];
const FLOATS = [Number.NaN, Infinity, -Infinity, 0, -1, 1e-40, 1e30, 90, 360];

const CARD_VALUES = [
  ...["T", "F", "", "1.5", "-0.0", "1E999", "1E-999", "NAN", "(1, 2)", "''", "'", "'&'", "'x' / y"],
  ...[
    "'0A'",
    "'1X'",
    "'2000000000D'",
    "'1PJ'",
    "'1QB(0)'",
    "'2PE'",
    "'1PX(9)'",
    "'1PA'",
    "'8A3'",
    "'1M'",
    "'1L'",
  ],
  ...["'(0)'", "'(2,2)'", "'(65536,65536)'", "'A0'", "'I99'", "'F9.99'", "'E999999999.2'"],
  ...[
    "'IMAGE'",
    "'TABLE'",
    "'BINTABLE'",
    "'RICE_1'",
    "'GZIP_2'",
    "'PLIO_1'",
    "'HCOMPRESS_1'",
    "'NOCOMPRESS'",
  ],
];
const KEYWORDS =
  "BSCALE BZERO BLANK THEAP PCOUNT GCOUNT GROUPS TDIM1 TDIM2 TNULL1 TSCAL1 TZERO1 TZERO2 ZTILE1 ZTILE2 ZVAL1 ZVAL2 ZBLANK ZTILELEN ZDITHER0 EXTNAME CRPIX1 CDELT1 CTYPE1 WCSAXES CONTINUE END".split(
    " ",
  );

/**
 * Long runs of zeros or blanks are mostly padding, so the changes go near the other bytes.
 * @param {Buffer} bytes @returns {number[]}
 */
export function tellingPlaces(bytes) {
  /** @param {number} at @returns {boolean} */
  const tells = (at) => (bytes[at] ?? 0) !== 0 && bytes[at] !== 32;
  return [...bytes.keys()].filter((at) => [-4, -1, 0, 1, 3].some((step) => tells(at + step)));
}

/** @param {Buffer} bytes @param {number} at @param {Random} random @returns {void} */
function changeInteger(bytes, at, random) {
  const width = random.pick([1, 2, 4, 4, 4, 8]);
  const field = bytes.subarray(random.below(2) ? at - (at % width) : at).subarray(0, width);
  const bigEndian = random.below(2) === 0;
  if (bigEndian) field.reverse();
  const old = field.reduceRight((value, byte) => value * 256n + BigInt(byte), 0n);
  const value = random.pick([
    random.pick(EDGES),
    random.pick(EDGES),
    old + 1n,
    old - 1n,
    old * 2n,
    BigInt(random.below(bytes.length)),
  ]);
  for (const index of field.keys()) field[index] = Number(BigInt.asUintN(8, value >> BigInt(8 * index)));
  if (bigEndian) field.reverse();
}

/** May change `bytes` in place. @param {Buffer} bytes @param {number[]} places @param {Random} random @returns {Buffer} */
export function mutateBytes(bytes, places, random) {
  const [at, other] = [0, 1].map(() => Math.min(random.pick(places), Math.max(0, bytes.length - 1)));
  const length = random.pick([2, 4, 8, 8, 16, 64]);
  const kind = random.below(40);
  if (kind === 0) return bytes.subarray(0, at);
  if (kind === 1) return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]);
  if (kind === 2)
    return Buffer.concat([bytes.subarray(0, at), bytes.subarray(other, other + length), bytes.subarray(at)]);
  if (kind < 6) bytes.copy(bytes, at, other, other + length);
  else if (kind < 8) bytes.subarray(at, at + length).fill(random.pick([0, 255]));
  else if (kind < 10 && at + 4 <= bytes.length) bytes.writeFloatBE(random.pick(FLOATS), at - (at % 4));
  else if (kind < 17) bytes[at] ^= 1 << random.below(8);
  else if (kind < 22) bytes[at] = random.below(256);
  else changeInteger(bytes, at, random);
  return bytes;
}

/** Where the cards with values are. @param {Buffer} bytes @returns {number[]} */
export function cardsIn(bytes) {
  const starts = Array.from({ length: Math.floor(bytes.length / CARD) }, (_, index) => index * CARD);
  return starts.filter((at) => /^[A-Z][\w -]{7}= /.test(bytes.toString("latin1", at, at + 10)));
}

/** A changed byte seldom makes a card that parses. @param {Buffer} bytes @param {number[]} cards @param {Random} random @returns {Buffer} */
export function mutateCard(bytes, cards, random) {
  const [at, other] = [random.pick(cards), random.pick(cards)];
  const [own, theirs] = [at, other].map((start) => bytes.toString("latin1", start, start + CARD));
  const number = Number.parseInt(own.slice(10), 10);
  const near = Number.isNaN(number) ? random.pick(CARD_VALUES) : number + random.pick([-1, 1, number]);
  const value = String(
    random.pick([random.pick(EDGES), random.pick(CARD_VALUES), near, near, theirs.slice(10)]),
  );
  const added = `${random.pick(KEYWORDS).padEnd(8)}= ${value}`;
  const changed = own.slice(0, 10) + value.padStart(value.startsWith("'") ? 0 : 20);
  if (at + CARD <= bytes.length)
    bytes.write(
      random.pick([changed, changed, changed, changed, added, theirs, ""]).padEnd(CARD),
      at,
      CARD,
      "latin1",
    );
  return bytes;
}

const JSON_VALUES = [
  0,
  1,
  2,
  -1,
  0.5,
  255,
  65_536,
  2 ** 31,
  2 ** 40,
  2 ** 53 - 1,
  1e308,
  true,
  false,
  null,
  "",
  "/",
  "%",
  "__proto__",
  "\0",
  "é".repeat(300),
  "text",
  "int8",
  "uint64",
  "float64",
  [],
  [[]],
  {},
];

/** @param {unknown} value @returns {[parent: Record<string, unknown>, key: string][]} */
function placesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  const parent = /** @type {Record<string, unknown>} */ (value);
  return Object.keys(parent).flatMap((key) => [[parent, key], ...placesIn(parent[key])]);
}

/** Most changes keep the kind of a value, so as to get past the schemas. @param {string} text @param {Random} random @returns {string} */
export function mutateJson(text, random) {
  if (random.below(30) === 0) {
    const at = random.below(text.length);
    return (
      text.slice(0, at) + random.pick(["", '"', "[".repeat(20_000), "9", "\\u0000"]) + text.slice(at + 1)
    );
  }
  const json = JSON.parse(text);
  const places = placesIn(json.steps);
  for (let left = random.pick([1, 1, 2, 3]); left > 0; left--) {
    const [parent, key] = random.pick(places);
    const old = parent[key];
    /** @param {unknown} value @returns {boolean} */
    const alike = (value) => typeof value === typeof old;
    const [donor, position] = random.pick(places.filter(([other, at]) => alike(other[at])));
    const kind = random.below(10);
    if (kind === 0 && Array.isArray(parent)) parent.splice(Number(key), 1);
    else if (kind === 1 && Array.isArray(parent)) parent.splice(Number(key), 0, structuredClone(old));
    else if (kind === 2) parent[key] = structuredClone(random.pick(JSON_VALUES));
    else if (kind < 5 && typeof old === "number") parent[key] = old + random.pick([-1, 1, old]);
    else parent[key] = structuredClone(kind < 7 ? random.pick(JSON_VALUES.filter(alike)) : donor[position]);
  }
  return JSON.stringify(json);
}
