import fc from "fast-check";
import { expect, test } from "vitest";
import { floatToHalf, formatNumber, halfToFloat } from "../../model/dist/internal.js";
import { digitsOf } from "../dist/cells/digits.js";
import { displayNumber, parseDisplay } from "../dist/cells/display.js";

test.for([
  ["I5", -42, "  -42"],
  ["I6.4", -42, " -0042"],
  ["I3", 1000, "***"],
  ["I20", 2n ** 64n - 1n, "18446744073709551615"],
  ["B8.6", 5, "  000101"],
  ["O4", 64, " 100"],
  ["Z5.3", 171, "  0AB"],
  ["Z4", -2, "FFFE"],
  ["G6.2", 123, "   123"],
  ["F7.2", 3, "   3.00"],
  ["F22.1", 2n ** 53n + 1n, "    9007199254740993.0"],
  ["E12.4", 99_995n, "  0.1000E+06"],
])("%s shows the integer %s as %j", ([format, value, text]) => {
  expect(displayNumber(value, parseDisplay(format), 16)).toBe(text);
});

test.for([
  ["F6.2", 0.625, "  0.63"],
  ["F6.2", 1.005, "  1.00"],
  ["F4.2", -0.5, "-.50"],
  ["F5.0", 12.5, "  13."],
  ["F5.2", 99.999, "*****"],
  ["F25.1", 1e21, " 1000000000000000000000.0"],
  ["E12.4", 1234.56, "  0.1235E+04"],
  ["E10.4", -1234.56, "-.1235E+04"],
  ["E9.4", -1234.56, "*********"],
  ["E12.4", 0, "  0.0000E+00"],
  ["E12.4", 1e-120, "  0.1000-119"],
  ["E12.4E3", 1e-120, " 0.1000E-119"],
  ["E12.4E1", 1e-120, "************"],
  ["D12.3", 0.099996, "   0.100D+00"],
  ["ES12.3", -0.5, "  -5.000E-01"],
  ["ES12.3", 9999.9, "   1.000E+04"],
  ["EN12.3", -0.5, "-500.000E-03"],
  ["EN12.3", 0.00217, "   2.170E-03"],
  ["EN12.3", 47213.4, "  47.213E+03"],
  ["EN12.1", 999.96, "     1.0E+03"],
  ["EN12.1", 99.96, "   100.0E+00"],
  ["EN12.2", 0, "    0.00E+00"],
  ["G12.4", 12.3456, "   12.35    "],
  ["G12.4", 0.1, "  0.1000    "],
  ["G12.4", 0.05, "  0.5000E-01"],
  ["G12.4", 9999.4, "   9999.    "],
  ["G12.4", 9999.6, "  0.1000E+05"],
  ["G12.4", 0, "   0.000    "],
  ["I5", 2, "    2"],
  ["I5", 1.5, undefined],
  ["A5", 1.5, undefined],
  ["F6.2", Number.NaN, undefined],
])("%s shows the float %s as %j", ([format, value, text]) => {
  expect(displayNumber(value, parseDisplay(format), undefined)).toBe(text);
});

test("a format that is not the standard's, or would take gigabytes, is passed over", () => {
  expect(["%6.2f", "F0.2", "F1000000000.2", "F6.200", ""].map(parseDisplay).filter(Boolean)).toEqual([]);
});

test("a float32 has the fewest digits that read back as itself", () => {
  const spell = digitsOf("float32");
  const anyBits = fc.integer().map((bits) => new Float32Array(Int32Array.of(bits).buffer)[0]);
  const decimal = fc.tuple(fc.integer({ min: 1, max: 99_999 }), fc.integer({ min: -16, max: 20 }));
  fc.assert(
    fc.property(
      fc.oneof(
        anyBits,
        decimal.map(([digits, power]) => Math.fround(Number(`${digits}e${power}`))),
      ),
      (value) => Object.is(Number(spell(value)), Number(formatNumber("float32", value))),
    ),
    { seed: 1, numRuns: 30_000 },
  );
});

test("every float16 reads back as itself", () => {
  const spell = digitsOf("float16");
  const all = Array.from({ length: 1 << 16 }, (_, bits) => halfToFloat(bits));
  expect(all.filter((value) => !Object.is(halfToFloat(floatToHalf(Number(spell(value)))), value))).toEqual(
    [],
  );
  expect([0.0999755859375, 65504].map(spell)).toEqual(["0.1", "65504"]);
});
