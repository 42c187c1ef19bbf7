import { MemorySink } from "@sciconv/model";
import { expect, test } from "vitest";
import {
  attributesOf,
  be,
  card,
  extension,
  join,
  messages,
  primary,
  tableFile,
  valuesOf,
} from "../../../test/support/files.ts";
import { RARE_FILES } from "../../../test/support/rare-files.ts";
import { openFits, substrings, writeFits } from "../src/index.ts";

test("random groups are a table, and parameters of one name are summed", async () => {
  const file = await openFits(RARE_FILES["random groups"]);
  const table = file.table("PRIMARY");
  expect(table.columns.map(({ name, shape }) => `${name} ${shape}`)).toEqual([
    "U 2",
    "DATE_1 2",
    "DATE_2 2",
    "DATE 2",
    "par4 2",
    "DATA 2,1,2",
  ]);
  expect([await valuesOf(file, "PRIMARY/DATE"), await valuesOf(file, "PRIMARY/DATA")]).toEqual([
    [2450002.75, 2450008.25],
    [5, 6, 11, 12],
  ]);
  expect([attributesOf(table.column("DATA")), attributesOf(file)]).toEqual([
    { scale_factor: 2, units: "JY" },
    { OBJECT: "3C273" },
  ]);
  expect(await valuesOf(file, "AFTER")).toEqual([9]);
});

test("the prototypes of IMAGE and BINTABLE, and a header from the 1980s", async () => {
  const file = await openFits(RARE_FILES["old names"]);
  expect([await valuesOf(file, "HDU1"), await valuesOf(file, "HDU2/N"), file.warnings]).toEqual([
    [1, 2],
    [7],
    [],
  ]);
  expect(attributesOf(file)).toEqual({ BLOCKED: true, DATE: "31/12/87" });
});

test("unknown extensions and special records are bytes", async () => {
  const file = await openFits(RARE_FILES["unknown extension and special records"]);
  expect([attributesOf(file.variable("HDU1")), await valuesOf(file, "HDU1")]).toEqual([
    { XTENSION: "DUMP" },
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
  ]);
  expect([file.variable("SPECIAL_RECORDS").shape, messages(file.warnings)]).toEqual([
    [2880],
    [expect.stringMatching(/2880 bytes .* special records/)],
  ]);
});

test("FOREIGN extensions are listed with their folders, and give their bytes", async () => {
  const { foreignFiles } = await openFits(RARE_FILES["foreign files"]);
  expect(
    foreignFiles.map(({ folders, name, type, size }) => [[...folders, name].join("/"), type, size]),
  ).toEqual([
    ["logs", "directory", 0],
    ["logs/night.txt", "text", 6],
    ["top.bin", "binary", 256],
  ]);
  expect(Buffer.from(await foreignFiles[1].bytes()).toString()).toBe("clear\n");
});

test("substring arrays", async () => {
  const file = await openFits(RARE_FILES["substring arrays"]);
  const split = async (name) =>
    (await valuesOf(file, `T/${name}`)).map((cell) => substrings(file.variable(`T/${name}`), cell));
  expect([
    file.variable("T/short").shape,
    await valuesOf(file, "T/short"),
    await valuesOf(file, "T/long"),
  ]).toEqual([
    [1, 2],
    ["ab", "c"],
    ["d", "ef"],
  ]);
  expect([await split("odd"), await split("delimited"), await split("heap")]).toEqual([
    [["gh", "i"]],
    [["j", "", "kl"]],
    [["mn", "o"]],
  ]);
});

test("INHERIT reaches the primary header's keywords, but not its structure", async () => {
  const first = primary([card("OBSERVER", "one"), card("FILTER", "R"), card("BZERO", 5), "HISTORY x"]);
  const { hdus } = await openFits(
    join(
      first,
      extension("IMAGE", [card("INHERIT", true), card("FILTER", "V")]),
      extension("IMAGE", [card("INHERIT", false)]),
    ),
  );
  expect(["observer", "FILTER", "BZERO", "HISTORY"].map(hdus[1].keyword)).toEqual([
    "one",
    "V",
    undefined,
    undefined,
  ]);
  expect(hdus[2].keyword("OBSERVER")).toBeUndefined();
});

test("a Green Bank keyword comes from its column first, and else from the header", async () => {
  const cards = [
    card("CRVAL1", 1),
    card("CRPIX1", 256),
    card("TSCAL1", 0.5),
    card("TNULL1", 0),
    card("TLMIN1", 1),
    card("TDMAX1", 4),
  ];
  const file = await openFits(
    tableFile(
      [
        ["CRVAL1", "I"],
        ["DATE-OBS", "4A"],
      ],
      [join(be("i2", 8), "1999"), join(be("i2", 0), "2000")],
      { cards },
    ),
  );
  const asked = [
    ["CRVAL1", 0],
    ["CRVAL1", 1],
    ["date-obs", 1],
    ["CRPIX1", 1],
    ["ABSENT", 0],
  ];
  expect(await Promise.all(asked.map(([name, row]) => file.hdus[1].keywordAt(name, row)))).toEqual([
    4,
    null,
    "2000",
    256,
    undefined,
  ]);
  expect(attributesOf(file.variable("T/CRVAL1"))).toMatchObject({ TLMIN: 1, TDMAX: 4 });
});

test("a grouping table's members are found by reference or by position", async () => {
  const { hdus } = await openFits(RARE_FILES.grouping);
  expect(await hdus[1].members()).toEqual([
    { index: 3, location: undefined },
    { index: 0, location: undefined },
    { index: 2, location: undefined },
    { index: undefined, location: "b.fits" },
    { index: undefined, location: undefined },
  ]);
  expect(await hdus[2].members()).toEqual([]);
});

test("spare header space is counted, used for new keywords, and made on request", async () => {
  const file = await openFits(RARE_FILES["spare cards"]);
  const rewritten = async (options) => {
    const sink = new MemorySink();
    await writeFits(
      { ...file, attributes: new Map(file.attributes).set("NEW", { type: { kind: "text" }, value: "x" }) },
      sink,
      options,
    );
    const [{ spareCards, cards }] = (await openFits(sink.bytes())).hdus;
    return [spareCards, cards[4].keyword];
  };
  expect([file.hdus[0].spareCards, await rewritten(), await rewritten({ spareCards: 100 })]).toEqual([
    40,
    [39, "NEW"],
    [100, "NEW"],
  ]);
});
