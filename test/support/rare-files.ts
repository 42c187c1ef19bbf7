// FITS structures and conventions that the reference libraries cannot write.
import { asciiFile, be, card, extension, join, primary, tableFile } from "./files.ts";

const foreign = (name, type, level, data) =>
  extension("FOREIGN", [card("FG_FNAME", name), card("FG_FTYPE", type), card("FG_LEVEL", level)], {
    pcount: data.length,
    data,
  });

const member = (type, name, version, position, location = "") =>
  join(type.padEnd(8), name.padEnd(4), be("i2", version, position), location.padEnd(6));

const grouping = tableFile(
  [
    ["MEMBER_XTENSION", "8A"],
    ["MEMBER_NAME", "4A"],
    ["MEMBER_VERSION", "I"],
    ["MEMBER_POSITION", "I"],
    ["MEMBER_LOCATION", "6A"],
  ],
  [
    member("IMAGE", "SCI", 2, 4),
    member("PRIMARY", "", 1, -1),
    member("", "", -1, 2),
    member("IMAGE", "SCI", 1, 2, "b.fits"),
    member("IMAGE", "GONE", 1, 2),
  ],
  { cards: [card("TNULL3", -1), card("TNULL4", -1)] },
);

export const RARE_FILES = {
  "random groups": join(
    primary(
      [
        ...[
          card("GROUPS", true),
          card("PCOUNT", 4),
          card("GCOUNT", 2),
          card("BSCALE", 2),
          card("BUNIT", "JY"),
          card("OBJECT", "3C273"),
        ],
        ...[
          card("PTYPE1", "U"),
          card("PTYPE2", "DATE"),
          card("PZERO2", 2450000),
          card("PTYPE3", "DATE"),
          card("PSCAL3", 0.25),
        ],
      ],
      { bitpix: 16, axes: [0, 2, 1], data: be("i2", 1, 2, 3, 4, 5, 6, 7, 8, 1, 10, 11, 12) },
    ),
    extension("IMAGE", [card("EXTNAME", "AFTER")], { axes: [1], data: [9] }),
  ),
  "old names": join(
    primary([card("BLOCKED", true), card("DATE", "31/12/87")]),
    extension("IUEIMAGE", [], { axes: [2], data: [1, 2] }),
    extension("A3DTABLE", [card("TFIELDS", 1), card("TFORM1", "1I"), card("TTYPE1", "N")], {
      axes: [2, 1],
      data: be("i2", 7),
    }),
  ),
  "unknown extension and special records": join(
    primary(),
    extension("DUMP", [], {
      bitpix: 16,
      axes: [2, 2],
      pcount: 2,
      data: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
    }),
    "anything".padEnd(2880),
  ),
  "foreign files": join(
    primary(),
    foreign("logs", "directory", 1, []),
    foreign("night.txt", "text", 2, join("clear\n")).fill(32, 2886),
    foreign(
      "top.bin",
      "binary",
      1,
      Array.from({ length: 256 }, (_, byte) => byte),
    ),
  ),
  "substring arrays": tableFile(
    [
      ["short", "4A2"],
      ["long", "4A:SSTR2"],
      ["odd", "5A:SSTR2"],
      ["delimited", "7A:SSTR2/044"],
      ["heap", "1PA(4):SSTR2"],
    ],
    [join("abc ", "d ef", "ghi ?", "j,,kl\0\0", be("i4", 4, 0))],
    { heap: join("mno ") },
  ),
  grouping: join(
    grouping.toString("latin1").replace("EXTNAME = 'T       '", "EXTNAME = 'GROUPING'"),
    ...[1, 2].map((version) =>
      extension("IMAGE", [card("EXTNAME", "SCI"), card("EXTVER", version), card("GRPID1", 1)]),
    ),
  ),
  "spare cards": primary([card("A", 1), ...new Array(40).fill("")]),
  "ASCII table": asciiFile(
    [
      ["name", "A4", 1],
      ["n", "I3", 6],
      ["x", "E9.2", 10],
    ],
    ["one |  1| 0.15D+01", "none|  *|         ", "two |-02|      125"],
    [card("TNULL1", "none"), card("TNULL2", "*")],
  ),
};
