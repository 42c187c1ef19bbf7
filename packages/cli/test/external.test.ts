import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { sample, sciconv, scratch } from "../../../test/support/tools.ts";
import { externalFilesIn } from "../../model/dist/node.js";

const path = scratch(afterAll);

test("--external finds files in its folder, and no name leads out of it", async () => {
  mkdirSync(path("inside/deeper"), { recursive: true });
  for (const name of ["secret", "inside/a", "inside/deeper/b"]) writeFileSync(path(name), "x");
  symlinkSync(path("secret"), path("inside/link"));
  const find = await externalFilesIn(path("inside"));
  const names = [
    "a",
    "deeper/b",
    "/on/another/machine/a",
    "C:\\data\\a",
    "../secret",
    path("secret"),
    "link",
    "deeper",
    "a\0",
  ];
  const found = await Promise.all(names.map(find));
  expect(found.map((file) => file?.replace(/.*inside\//, ""))).toEqual([
    "a",
    "deeper/b",
    "a",
    "a",
    ...Array(5).fill(undefined),
  ]);
});

test("convert follows an external link only with --external", () => {
  copyFileSync(sample("hdf5/links.h5"), path("links.h5"));
  const convert = (...flags) => sciconv(["convert", path("links.h5"), path("out.nc"), "--strict", ...flags]);
  expect(convert()).toMatchObject({ status: 1, stderr: expect.stringContaining("--external") });
  expect(convert("--external", path("absent")).status).toBe(2);
  expect(convert("--external", sample("hdf5")).status).toBe(0);
});
