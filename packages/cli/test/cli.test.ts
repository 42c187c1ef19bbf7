import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  linkSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { card, join, primary } from "../../../test/support/files.ts";
import { CLI, ROOT, sample, sciconv, scratch } from "../../../test/support/tools.ts";

const events = readFileSync(sample("events.fits"));
const it = test.extend({
  path: ({ onTestFinished }, use) => use(scratch(onTestFinished)),
});

describe("convert", () => {
  it("converts there and back in silence", ({ path }) => {
    expect(sciconv(["convert", sample("events.fits"), path("a.nc")])).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    expect(sciconv(["convert", path("a.nc"), path("b.fits")]).status).toBe(0);
    expect([readFileSync(path("b.fits")).equals(events), readdirSync(path())]).toEqual([
      true,
      ["a.nc", "b.fits"],
    ]);
  });

  it("compresses, tiles and adds checksums on request", ({ path }) => {
    const flags = ["--compress", "GZIP", "--tile", "3, 2", "--checksum"];
    expect(sciconv(["convert", sample("tiles.fits.fz"), path("a.fits"), ...flags]).status).toBe(0);
    const text = readFileSync(path("a.fits"), "latin1");
    for (const wanted of [
      /ZCMPTYPE= 'GZIP_[12] *'/,
      /ZTILE1 += +3 /,
      /ZTILE2 += +2 /,
      /CHECKSUM= '\w{16}'/,
    ]) {
      expect(text).toMatch(wanted);
    }
  });

  it("says that quantising loses precision", ({ path }) => {
    const { status, stderr } = sciconv(["convert", sample("tiles.fits.fz"), path("a.fz"), "--quantize", "4"]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^lost: /)]);
  });

  it.for([
    [["a.fz", "--tile", "3x2"], "numbers with commas"],
    [["a.fz", "--tile", "0"], "whole numbers above 0"],
    [["a.fz", "--quantize", ""], "Expected a number"],
    [["a.fz", "--compress", "zip"], "rice, gzip"],
    [["a.fits", "--quantize", "4"], "--compress"],
    [["a.nc", "--checksum"], "checksum"],
  ])("refuses the flags %j", ([[output, ...flags], message], { path }) => {
    const { status, stderr } = sciconv(["convert", sample("events.fits"), path(output), ...flags]);
    expect([status, stderr, readdirSync(path())]).toEqual([2, expect.stringContaining(message), []]);
  });

  it("reads and writes standard streams", () => {
    const there = sciconv(["convert", "-", "-", "--to", "CDF5"], {
      input: gzipSync(events),
      encoding: "buffer",
    });
    expect(there.stdout.subarray(0, 4).toString()).toBe("CDF\x05");
    expect(
      sciconv(["convert", "-", "-", "--to", "fits"], {
        input: there.stdout,
        encoding: "buffer",
      }).stdout.equals(events),
    ).toBe(true);
  });

  it.for([
    ["empty", Buffer.alloc(0), /in: the file is empty/],
    ["cut in a header", events.subarray(0, 3500), /in: HDU 1, byte 2880: the file is cut short/],
    [
      "cut in the data",
      events.subarray(0, 6000),
      /in: HDU 1 \(EVENTS\): the file is cut short: it needs 7760 bytes but has 6000/,
    ],
    [
      "a cut netCDF file",
      readFileSync(sample("climate.nc")).subarray(0, -20),
      /in: variable air: the file is cut short/,
    ],
    ["a cut gzip stream", gzipSync(events).subarray(0, 500), /in: the gzip stream is damaged or cut short/],
    ["an error page", join("<!DOCTYPE html><h1>404</h1>"), /appears to be an HTML or XML page/],
    ["HDF5", join("\x89HDF\r\n\x1a\n\0\0"), /superblock.*(cut short|addresses 0 bytes)/],
    ["HDF4", join("\x0e\x03\x13\x01\0"), /appears to be an HDF4 file/],
    ["NASA CDF", join("\xcd\xf3\0\x01\0\0\xff\xff"), /NASA CDF/],
    ["a tar archive", join(Buffer.alloc(257), "ustar"), /tar archive/],
    ["anything else", join([1, 2, 3]), /starts with the bytes 01 02 03/],
  ])("an input that is %s fails in one line, and leaves nothing", ([, bytes, message], { path }) => {
    writeFileSync(path("in"), bytes);
    const { status, stderr } = sciconv([
      "convert",
      path("in"),
      path("out.nc"),
      "--lossy",
      "--report",
      path("report.json"),
    ]);
    expect([status, stderr.split("\n").length, readdirSync(path())]).toEqual([1, 2, ["in"]]);
    expect(stderr).toMatch(message);
  });

  it("an existing output needs --force, and survives a failed run", ({ path }) => {
    writeFileSync(path("out.nc"), "old");
    expect(sciconv(["convert", sample("events.fits"), path("out.nc")])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/already exists.*--force/),
    });
    expect(
      sciconv(["convert", sample("columns.fits"), path("out.nc"), "--force", "--to", "cdf1"]).status,
    ).toBe(1);
    expect(readFileSync(path("out.nc"), "utf8")).toBe("old");
    expect(sciconv(["convert", sample("events.fits"), path("out.nc"), "--force"]).status).toBe(0);
    expect(readFileSync(path("out.nc"), "latin1")).toMatch(/^CDF/);
  });

  it("never replaces its input, under any name", ({ path }) => {
    copyFileSync(sample("events.fits"), path("in.fits"));
    symlinkSync(path("in.fits"), path("soft.nc"));
    linkSync(path("in.fits"), path("hard.nc"));
    for (const rest of [
      [path("in.fits")],
      [path("soft.nc")],
      [path("hard.nc")],
      [path("x.nc"), "--report", path("in.fits")],
    ]) {
      expect(sciconv(["convert", path("in.fits"), ...rest, "--force"]).stderr).toMatch(
        /the output is the input file/,
      );
    }
    const stdio = [openSync(path("in.fits")), "pipe", "pipe"];
    expect(sciconv(["convert", "-", path("in.fits"), "--to", "cdf5", "--force"], { stdio }).stderr).toMatch(
      /the output is the input file/,
    );
    expect(readFileSync(path("in.fits")).equals(events)).toBe(true);
  });

  it("prints losses, writes a report, and with --strict writes nothing", ({ path }) => {
    const args = ["convert", sample("columns.fits"), path("out.nc"), "--to", "cdf1", "--lossy"];
    expect([sciconv([...args, "--strict"]).status, readdirSync(path())]).toEqual([1, []]);
    expect(sciconv([...args, "--report", path("report.json")]).stderr).toMatch(
      /^lost: \/TYPES_i64: .*rounded/,
    );
    const report = JSON.parse(readFileSync(path("report.json"), "utf8"));
    expect(report).toMatchObject({ from: "fits", to: "cdf1" });
    expect(new Set(report.entries.map(({ kind }) => kind))).toEqual(new Set(["changed", "lost"]));
  });

  it("removes its temporary file when interrupted", async ({ path }) => {
    writeFileSync(path("in"), primary([], { bitpix: -32, axes: [720, 10 ** 7] }));
    truncateSync(path("in"), 2880 * (10 ** 7 + 1));
    const child = spawn(process.execPath, [CLI, "convert", path("in"), path("out.nc")], { stdio: "ignore" });
    while (readdirSync(path()).length < 2 && child.exitCode === null) await setTimeout(5);
    child.kill("SIGINT");
    expect([(await once(child, "exit"))[0], readdirSync(path())]).toEqual([130, ["in"]]);
  });
});

describe("usage", () => {
  it.for(
    [
      [],
      ["frobnicate"],
      ["convert", "only-one"],
      ["convert", "a", "b.nc", "--nope"],
      ["convert", "a", "b.txt"],
      ["convert", "a", "-"],
      ["convert", "a", "b", "--to", "x"],
    ].map((args) => [args]),
  )("%j is wrong usage", ([args]) => {
    expect(sciconv(args)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/--help|--to|Choose/),
    });
  });

  it("help shows examples, and the version is the package's", () => {
    for (const command of [[], ["convert"], ["info"]]) {
      expect(sciconv([...command, "--help"])).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/Examples:\n {2}sciconv /),
      });
    }
    expect(sciconv(["--version"]).stdout.trim()).toBe(
      JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8")).version,
    );
  });

  it("a stack trace needs --debug", () => {
    expect(sciconv(["info", "absent"])).toMatchObject({
      status: 1,
      stderr: "sciconv: absent: cannot open: no such file or directory\n",
    });
    expect(sciconv(["info", "absent", "--debug"]).stderr).toMatch(/\n +at /);
  });
});

describe("info", () => {
  it("shows tables, types, shapes and what cannot be read", () => {
    expect(sciconv(["info", sample("columns.fits")]).stdout).toMatch(
      /table TYPES: 3 rows, 14 columns.*matrix +float32 \(matrix_dim2=2, matrix_dim1=3\)/s,
    );
    expect(sciconv(["info", "-"], { input: events.subarray(0, 6000) }).stdout).toMatch(
      /unreadable EVENTS: .*cut short/,
    );
  });

  it("gives 64-bit integers exactly in JSON", () => {
    const { attributes, variables } = JSON.parse(sciconv(["info", sample("types.nc"), "--json"]).stdout);
    expect(attributes.find(({ name }) => name === "u8_limits")).toEqual({
      name: "u8_limits",
      type: "uint64",
      value: [0, 1, "18446744073709551615"],
    });
    expect(variables[0]).toEqual({
      name: "i1",
      type: "int8",
      dimensions: ["größe"],
      shape: [3],
      attributes: [],
    });
  });

  it("lets no control character from a file reach the terminal", () => {
    const input = primary([card("A\x1b[2J", "\x1b]0;x\x07\x9b")]);
    for (const flags of [[], ["--json"]]) {
      const { stdout, stderr } = sciconv(["info", "-", ...flags], { input });
      expect(stdout).toContain("\\u001b");
      expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
    }
  });
});
