// Our verdicts beside those of fitsverify and ncvalidator. Every difference is listed, with the reason for it.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { convert, validate } from "../../packages/convert/dist/index.js";
import { FITS_CASES } from "../support/fits-cases.ts";
import { NETCDF_CASES } from "../support/netcdf-cases.ts";
import { hasCorpus, hasTools, netcdfErrors, python, run, SHARED, scratch } from "../support/tools.ts";

/** fitsverify has the opposite verdict on these. */
const FITS_DIFFERENCES = {
  "special records": "section 3.5 allows them",
  "a block of zeros at the end": "it is a special record",
  "two files joined": "section 3.5 only recommends against SIMPLE in special records",
  "a FOREIGN extension": "fitsverify takes it for an image",
  "a five-digit year": "section 9.1.1 allows it",
  "another DATE keyword without a date": "section 4.4.2.2 binds only those that hold a date",
  "more parameters than groups": "fitsverify counts parameters by GCOUNT, not PCOUNT",
  "a shape smaller than the cell": "section 7.3.2 allows it",
  "an ASCII table": "section 7.2.5 allows an exponent without its letter",
  "an implied decimal point": "section 7.2.5 only deprecates it",
  "both matrices in an alternative": "fitsverify checks only the primary description",
  "a column format in free format": "TFORMn is mandatory, so section 4.4.1 applies",
  "bit fill in the heap": "fitsverify checks bit fill only in the rows",
  "a real format without decimals": "table 15 has only Fw.d",
  "a point in an integer field": "section 7.2.5 forbids it",
  "a blank inside an integer": "section 7.2.5 forbids it",
  "random_groups.fits": "fitsverify counts parameters by GCOUNT, not PCOUNT",
  "theap-gap.fits": "fitsverify adds PCOUNT to THEAP, but it already includes the gap (section 7.3.5)",
};

/** ncvalidator has the opposite verdict on these. */
const NETCDF_DIFFERENCES = {
  "a lone record variable, padded at the end": "the netCDF library writes it so",
  "records without a record dimension":
    "the count is harmless, and ncvalidator passes it if there are variables",
  "two variables of one name": "ncvalidator does not compare names",
  "a wrong list tag": "ncvalidator ignores the tag of an empty list",
  "a slash in a name": "ncvalidator does not check the spelling of names",
  "a name that starts with a hyphen": "ncvalidator does not check the spelling of names",
  "a name that ends with a space": "ncvalidator does not check the spelling of names",
  "a name in Latin-1": "ncvalidator does not check the spelling of names",
  "a name that is not normalised": "ncvalidator does not check the spelling of names",
  "fixed data cut short": "ncvalidator passes a file that lacks values",
  "no record data": "ncvalidator passes a file that lacks values",
  "a record cut short": "ncvalidator passes a file that lacks values",
  "a streamed record cut short": "ncvalidator passes a file that lacks values",
  "a negative dimension": "the grammar has NON_NEG",
  "a negative dimension in CDF-5": "the grammar has NON_NEG",
  "a negative offset": "the grammar has a non-negative INT",
};

const passesFitsverify = (file) => run("fitsverify", ["-e", "-q", file]).stdout.startsWith("verification OK");

async function compare(name, file) {
  const { format, valid } = await validate(file);
  const [theirs, differences] =
    format === "fits"
      ? [passesFitsverify(file), FITS_DIFFERENCES]
      : [netcdfErrors(file).length === 0, NETCDF_DIFFERENCES];
  expect(valid).toBe(name in differences ? !theirs : theirs);
}

const path = scratch(afterAll);

describe.skipIf(!hasTools())("the reference validators", () => {
  test.each([...FITS_CASES, ...NETCDF_CASES])("on %s", (name, bytes) => {
    writeFileSync(path("case"), bytes);
    return compare(name, path("case"));
  });

  test("what astropy compresses and seals has no errors and no stale sums", async () => {
    const files = python(
      `names = []
for method in ["RICE_1", "GZIP_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1"]:
    for kind in ["u1", "i2", "i4"] + ["f4", "f8"] * (method != "PLIO_1"):
        names.append(f"{args[0]}/{method}-{kind}.fits")
        data = (np.random.default_rng(1).random((20, 30)) * 200).astype(kind)
        hdu = fits.CompImageHDU(data, compression_type=method, tile_shape=(8, 12), quantize_method=1)
        hdu.writeto(names[-1], checksum=True)
result(names)`,
      path(),
    );
    expect(files).toHaveLength(23);
    for (const file of files) {
      const { findings } = await validate(file);
      expect(
        findings.filter(({ severity, clause }) => severity === "error" || clause.endsWith("4.4.2.7")),
      ).toEqual([]);
    }
  });
});

describe.skipIf(!hasCorpus())("the corpus", () => {
  const files = (hasCorpus() ? ["fits", "netcdf"] : []).flatMap((folder) =>
    readdirSync(join(SHARED, "corpus", folder)).map((name) => [name, join(SHARED, "corpus", folder, name)]),
  );

  test.each(files)("the reference validator on %s", compare);

  test.each(files)("converting %s adds no errors", async (name, file) => {
    const original = await validate(file);
    const [there, back, packed] = ["there", "back", "packed"].map((step) => path(`${name}.${step}`));
    await convert(file, there, { to: original.format === "fits" ? "cdf5" : "fits" });
    await convert(there, back, { to: original.format });
    await convert(file, packed, { to: "fits", compress: "rice", checksum: true });
    const errors = ({ findings }) =>
      findings.filter(({ severity }) => severity === "error").map(({ message }) => message);
    expect(errors(await validate(there))).toEqual([]);
    for (const output of [back, packed])
      expect(errors(original)).toEqual(expect.arrayContaining(errors(await validate(output))));
  });
});
