import fc from "fast-check";
import { expect, test } from "vitest";
import { attributesOf, card, join, messages, primary } from "../../../test/support/files.ts";
import { OnesSum, sealed } from "../src/checksum.ts";
import { parseCard } from "../src/header/card.ts";
import { renderCard } from "../src/header/render.ts";
import { openFits } from "../src/index.ts";

const parse = (...lines) => parseCard(lines.map((line) => line.padEnd(80)).join(""));
const text = (value) => ({ type: { kind: "text" }, value });

test.each([
  [["A       =                   1."], 1, "float64"],
  [["A       = 1.5D3 / comment"], 1500, "float64"],
  [["A       = -.5e-1"], -0.05, "float64"],
  [["A       =                 +007"], 7, "int32"],
  [["A       = 9007199254740993"], 9007199254740993n, "int64"],
  [["A       = 18446744073709551615"], 18446744073709551615n, "uint64"],
  [["A       = 123456789012345678901234567890"], "123456789012345678901234567890", "text"],
  [["A       = F"], false, "boolean"],
  [["A       =                      / no value"], null, "text"],
  [["A       = (1, -2.5E1)"], Float64Array.of(1, -25), "complex"],
  [["A       = ' it''s / so  ' / really"], " it's / so", "text"],
  [["A       = 'name: 0.0'"], "name: 0.0", "text"],
  [["A       = ''"], "", "text"],
  [["A       = 'one &'", "CONTINUE  'two&' / x", "CONTINUE  ' three'"], "one two three", "text"],
  [["A       = 'this &'", "B       = 1"], "this &", "text"],
  [["HIERARCH ESO A = 'a=b&'", "CONTINUE  'c'"], "a=bc", "text"],
  [["A       = '\xc2\xb0C'"], "°C", "text"],
  [["A       = '\xb0C'"], "°C", "text"],
])("parses %j", (lines, value, kind) => {
  const { attribute, malformed } = parse(...lines);
  expect([attribute.value, attribute.type.kind, Boolean(malformed)]).toEqual([value, kind, false]);
});

test.each(["NAN", "INF", "1.2.3", "1E999", "'open"])(
  "keeps the unparsable %s as text, with a warning",
  async (value) => {
    const file = await openFits(primary([`ODD     = ${value}`]));
    expect([attributesOf(file), messages(file.warnings)]).toEqual([
      { ODD: value },
      ["the value of ODD is malformed; it is kept as text"],
    ]);
  },
);

test("repeats, commentary and reserved names stay apart", async () => {
  const cards = [
    card("A", 1),
    "HISTORY one",
    "",
    card("A", 2),
    card("A_2", 3),
    "HISTORY two",
    "HIERARCH units = 'm'",
    "NOTE      no value",
  ];
  const file = await openFits(primary(cards));
  expect(attributesOf(file)).toEqual({
    A: 1,
    HISTORY: "one\ntwo",
    A_3: 2,
    A_2: 3,
    units_2: "m",
    NOTE: "  no value",
  });
  expect([file.warnings, file.hdus[0].cards.length]).toEqual([[], 11]);
});

test("any printable string and any finite real read back exactly", () => {
  const keyword = fc.constantFrom("KEY", "a long name");
  const string = fc
    .string({ unit: fc.constantFrom("'", "&", " ", "/", "x"), maxLength: 200, size: "max" })
    .map((it) => text(it.trimEnd()));
  const real = fc
    .double({ noNaN: true, noDefaultInfinity: true })
    .map((value) => ({ type: { kind: "float64" }, value }));
  fc.assert(
    fc.property(keyword, fc.oneof(string, real), (name, attribute) => {
      const image = renderCard(name, attribute, { comment: "why" });
      expect(parseCard(image)).toMatchObject({ keyword: name, attribute, image });
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  [0.1, "0.1"],
  [100, "100.0"],
  [1e-7, "1.0E-7"],
  [-0, "-0.0"],
])("writes %d as %s", (value, spelled) => {
  expect(renderCard("X", { type: { kind: "float64" }, value }, {}).trimEnd()).toBe(
    `X       = ${spelled.padStart(20)}`,
  );
});

test("the checksum is the same however the bytes are cut", () => {
  const bytes = Uint8Array.from({ length: 1001 }, (_, index) => (index * 131) % 256);
  const whole = new OnesSum();
  whole.add(0, bytes);
  const pieces = new OnesSum();
  for (const [from, to] of [
    [998, 1001],
    [1, 2],
    [0, 1],
    [2, 7],
    [7, 998],
  ])
    pieces.add(from, bytes.subarray(from, to));
  expect(pieces.value).toBe(whole.value);
});

test("CHECKSUM is encoded as in the standard's example", () => {
  const cards = ["CHECKSUM= '0000000000000000'   / HDU checksum".padEnd(80)];
  const header = new OnesSum();
  header.add(0, join(cards[0]));
  const dataSum = (868229149 - header.value + 0xffffffff) % 0xffffffff;
  expect(parseCard(sealed(cards, (all) => all.join(""), dataSum)[0]).attribute.value).toBe(
    "hcHjjc9ghcEghc9g",
  );
});
