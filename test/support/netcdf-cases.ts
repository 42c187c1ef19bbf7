// netCDF files that each keep or break one requirement, in the form of fits-cases.ts.
import { be, cdf, join } from "./files.ts";

const dimensions = [
  ["t", 0],
  ["x", 2],
];
const fixed = (name, at, more) => ({ name, axes: [1], type: "i2", vsize: 4, at, ...more });
const record = (name, at, more) => fixed(name, at, { axes: [0, 1], ...more });
const file = (variables, length, more) => cdf({ dimensions, variables, data: Buffer.alloc(length), ...more });
const named = (name) => file([fixed(name, 0)], 4);
const twoRecords = (length, records = 2) => file([record("a", 0), record("b", 4)], length, { records });
const bytes = (data, attributes) => file([fixed("a", 0, { type: "i1", attributes })], 0, { data });
const withBegin = (stored) => join(named("a").subarray(0, -8), stored, Buffer.alloc(4));

/** A CDF-5 file with one dimension. */
export const cdf5 = (length, name = "x\0\0\0") =>
  join("CDF\x05", be("i8", 0), be("i4", 10), be("i8", 1, 1), name, be("i8", length), Buffer.alloc(24));

export const NETCDF_CASES = [
  ["an empty file", cdf({}), ""],
  ["fixed and record variables", file([record("r", 4), fixed("a", 0)], 12, { records: 2, version: 2 }), ""],
  ["spare room ahead of the data", file([fixed("a", 8), fixed("b", 16)], 20), ""],
  ["a lone record variable, packed", file([record("a", 0, { type: "i1" })], 6, { records: 3 }), ""],
  [
    "a lone record variable, padded at the end",
    file([record("a", 0, { type: "i1" })], 6, { records: 2 }),
    "",
  ],
  ["a name in UTF-8", named("caf\xc3\xa9"), ""],
  ["streaming", twoRecords(16, -1), ""],
  ["CDF-5", cdf5(2 ** 40), ""],
  ["two variables of one name", file([fixed("a", 0), fixed("a", 4)], 8), "error 1"],
  ["data inside the header", file([fixed("a", -4)], 0), "error 2"],
  ["two files joined", join(named("a"), named("a")), "error 4"],
  ["records ahead of fixed data", file([record("r", 0), fixed("a", 4)], 8, { records: 1 }), "error 7"],
  ["bytes after the data", join(named("a"), "junk"), "error 7"],
  ["a header cut short", named("a").subarray(0, 30), "error 8"],
  ["a wrong list tag", join("CDF\x01", be("i4", 0, 11, 0, 0, 0, 0, 0)), "error 9"],
  ["an unknown dimension", file([fixed("a", 0, { axes: [2] })], 4), "error 9"],
  ["the record dimension second", file([fixed("a", 0, { axes: [1, 0] })], 4), "error 9"],
  ["a slash in a name", named("a/b"), "error 9"],
  ["a name that starts with a hyphen", named("-a"), "error 9"],
  ["a name that ends with a space", named("a "), "error 9"],
  ["a name in Latin-1", named("caf\xe9"), "error 9"],
  ["a name that is not normalised", named("e\xcc\x81"), "error 9"],
  ["a name shortened in place", named("a\0c"), "warning 9"],
  ["a wrong vsize", file([fixed("a", 0, { vsize: 8 })], 4), "warning 9"],
  ["variables out of order", file([fixed("a", 4), fixed("b", 0)], 8), "error 10"],
  ["variables that overlap", file([fixed("a", 0), fixed("b", 2)], 8), "error 10"],
  ["fixed data cut short", file([fixed("a", 0)], 3), "error 12"],
  [
    "two unlimited dimensions",
    cdf({
      dimensions: [
        ["a", 0],
        ["b", 0],
      ],
    }),
    "error 15",
  ],
  ["no record data", twoRecords(0), "error 16, error 16"],
  ["records that the header does not count", join(twoRecords(16), "12345678"), "error 17"],
  ["records without a record dimension", cdf({ records: 1 }), "warning 17"],
  ["a record cut short", twoRecords(14), "error 18"],
  ["record variables that overlap", file([record("a", 0), record("b", 0)], 8, { records: 1 }), "error 19"],
  ["a streamed record cut short", twoRecords(12, -1), "error 20"],
  ["a gap in the record", file([record("a", 0), record("b", 8)], 12, { records: 1 }), "error 21"],
  ["header padding that is not NUL", cdf({ attributes: [["name", "c1", "a"]], fill: 48 }), "error 22"],
  ["a negative dimension", cdf({ dimensions: [["a", -2]] }), "error 22"],
  ["a negative dimension in CDF-5", cdf5(-1), "error 22"],
  ["padding that is not NUL in CDF-5", cdf5(1, "x\0\0z"), "error 22"],
  ["data padded with its fill value", bytes([1, 2, 7, 7], [["_FillValue", "i1", [7]]]), ""],
  ["data padded with zeros", bytes([1, 2, 0, 0]), "advice 22"],
  [
    "a later record padded with zeros",
    file([record("a", 0, { type: "i1" }), record("b", 4)], 0, {
      records: 2,
      data: join("ab\x81\x81cdefab\0\0cdef"),
    }),
    "advice 22",
  ],
  ["the last padding absent", bytes([1, 2]), "warning 22"],
  [
    "a fill value of another type",
    file([fixed("a", 0, { attributes: [["_FillValue", "f4", be("f4", 1)]] })], 4),
    "warning 22",
  ],
  ["a negative offset", withBegin(be("i4", -4)), "error 23, error 12"],
  [
    "a variable over 4 GiB that is not the last",
    cdf({
      version: 2,
      dimensions: [
        ["t", 0],
        ["x", 2 ** 30],
      ],
      variables: [record("a", 0, { type: "f8", vsize: -1 }), record("b", 2 ** 33, { axes: [0], type: "i4" })],
    }),
    "error 24",
  ],
];
