import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { sample, sciconv, scratch } from "../../../test/support/tools.ts";

const path = scratch(afterAll);
const sizeOf = (png) => [png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)];

/** How many bytes of the first rows, which hold the title, are not the background's. */
function inkInTitle(png) {
  const parts = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at))
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  return inflateSync(Buffer.concat(parts))
    .subarray(0, 4 * 40 * png.readUInt32BE(16))
    .filter((byte) => byte > 8 && byte < 248).length;
}

test("plot writes a PNG of the size asked for, with its lettering, to a file or standard output", () => {
  const args = ["plot", sample("events.fits"), "--size", "1001×703", "-o"];
  expect(sciconv([...args, path("a.png")])).toMatchObject({ status: 0, stdout: "", stderr: "" });
  const png = readFileSync(path("a.png"));
  expect([...sizeOf(png), inkInTitle(png) > 500]).toEqual(["PNG", 1001, 703, true]);
  expect(sciconv([...args, "-"], { encoding: "buffer" }).stdout.equals(png)).toBe(true);
});

test("it writes SVG by the extension, from standard input too", () => {
  const args = [
    "plot",
    "-",
    "air",
    "--slice",
    "time=1",
    "--range=-5:300",
    "--colormap",
    "Grey",
    "--dark",
    "-o",
    path("b.SVG"),
  ];
  expect(sciconv(args, { input: readFileSync(sample("climate.nc")) }).status).toBe(0);
  expect(readFileSync(path("b.SVG"), "utf8")).toMatch(/^<svg .*>2000-01-02 12:00 UTC<.*>air \(K\)</);
});

test("an existing picture needs --force, and outlives a failure", () => {
  writeFileSync(path("old.png"), "old");
  expect(sciconv(["plot", sample("climate.nc"), "-o", path("old.png")]).stderr).toContain("--force");
  expect(sciconv(["plot", sample("climate.nc"), "nothing", "-o", path("old.png"), "--force"]).status).toBe(2);
  expect([
    readFileSync(path("old.png"), "utf8"),
    readdirSync(path()).filter((name) => name.endsWith(".tmp")),
  ]).toEqual(["old", []]);
});

test.each([
  [["rian"], /climate\.nc.*"rian".*rain/],
  [["--slice", "time=99"], /dimension time.*takes none/],
  [["--range", "5:1"], /from a lower number/],
  [["--size", "10x10"], /WIDTHxHEIGHT/],
  [["--colormap", "jet"], /viridis/],
  [["-o", "picture.jpg"], /\.png or \.svg/],
])("plot %j is wrong usage", (args, message) => {
  const { status, stderr } = sciconv(["plot", sample("climate.nc"), "-o", path("c.png"), ...args]);
  expect([status, stderr, existsSync(path("c.png"))]).toEqual([2, expect.stringMatching(message), false]);
});
