import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { card, extension, join, primary } from "../../../test/support/files.ts";
import { sample, sciconv } from "../../../test/support/tools.ts";
import { buildDataset, open } from "../../convert/dist/index.js";
import { treeOf } from "../dist/info/tree.js";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const named = (length, stem, value) =>
  Object.fromEntries(times(length, (index) => [`${stem}${index}`, value]));

test("thousands of cards and HDUs make a short tree, which says what it left out", async () => {
  const cards = [...times(3000, (index) => card(`KEY${index}`, index)), card("OBJECT", "M31")];
  const images = times(1000, (index) =>
    extension("IMAGE", [card("EXTNAME", `I${index}`)], { axes: [1], data: [0] }),
  );
  const dataset = await open(join(primary(cards), ...images));
  const lines = treeOf(dataset, undefined, false);
  expect(lines.length).toBe(29);
  expect(lines).toEqual(
    expect.arrayContaining(['  :OBJECT = "M31"', "  ... 2996 more attributes", "  ... 980 more variables"]),
  );
  expect(lines.at(-1)).toMatch(/^Not shown: 980 variables, 2996 attributes\. .*--all/);
  expect(treeOf(dataset, undefined, true).length).toBe(1 + 3001 + 1000);
  expect(treeOf(dataset, "I999", false).slice(1)).toEqual(["  I999  uint8 (I999_x=1)"]);
});

test("a tree that is wide at every level stays short, and many variables hide no table", () => {
  const variables = named(200, "v", { dimensions: [], values: [1] });
  const inner = { groups: named(30, "g", { tables: { t: { columns: named(5, "c", [1]) } } }) };
  const dataset = buildDataset({
    variables,
    tables: { last: { columns: named(999, "c", [1]) } },
    groups: named(30, "g", inner),
  });
  const lines = treeOf(dataset, undefined, false);
  expect(lines.length).toBeLessThan(130);
  expect(lines).toContain("  table last: 1 row, 999 columns");
});

test.for([
  ["climate.nc", /rain +int16 \(lat=3, lon=4\) +\[mm\] +scale 0.1, offset 5$/m],
  ["tiles.fits.fz", /QUANTISED .* quantized\+RICE_ONE in chunks of 1x23$/m],
  ["tiles.fits.fz", /table ROWS: 500 rows, 2 columns {2}RICE_1 in chunks of 200$/m],
  ["forecast.nc", /shuffle\+deflate:\d in chunks of \d/],
  ["radar.mdv", /DBZ .* (zlib|gzip|bzip2) in chunks of 1x1x/],
  ["events.fits.gz", /: fits, in gzip$/m],
])("%s shows %s", async ([name, pattern]) => {
  expect(treeOf(await open(readFileSync(sample(name))), undefined, false).join("\n")).toMatch(pattern);
});

test("a path picks one object, also as JSON, and a mistyped one is wrong usage", () => {
  const info = (...args) => sciconv(["info", sample("tiles.fits.fz"), ...args]);
  expect(JSON.parse(info("GZIP_2", "--json").stdout)).toMatchObject({
    name: "GZIP_2",
    storage: { filters: ["GZIP_2"], chunk: [8, 13] },
  });
  expect(info("lsit")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "ROWS/list"?'),
  });
});
