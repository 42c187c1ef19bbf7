import { writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { cdf, primary } from "../../../test/support/files.ts";
import { image } from "../../../test/support/fits-cases.ts";
import { CLI, run, sciconv, scratch } from "../../../test/support/tools.ts";

const path = scratch(afterAll);
writeFileSync(path("good.fits"), primary());
writeFileSync(path("odd.fits"), image({ BLOCKED: true }));
writeFileSync(path("bad.fits"), image({ OBJECT: 31 }));
writeFileSync(path("good.nc"), cdf({}));
const validate = (args, options) => sciconv(["validate", ...args], { cwd: path(), ...options });

test("warnings leave the status at 0", () => {
  expect(validate(["good.nc", "odd.fits"])).toMatchObject({
    status: 0,
    stderr: "",
    stdout: `good.nc: valid cdf1
odd.fits: valid fits, 1 warning
  warning: HDU 0, card 6 (BLOCKED), byte 400: the keyword is deprecated [FITS 4.0 section 4.4.2.1]
`,
  });
});

test.each(["bad.fits", "absent.fits"])("%s gives status 1, and the next file is still checked", (name) => {
  const { status, stdout, stderr } = validate([name, "good.fits"]);
  expect([status, stdout.endsWith("good.fits: valid fits\n")]).toEqual([1, true]);
  expect(stdout + stderr).toContain(name);
});

test("--json has an entry for every file, standard input included", () => {
  const { status, stdout } = validate(["-", "absent.fits", "--json"], { input: image({ OBJECT: 31 }) });
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    [
      { file: "-", format: "fits", valid: false, findings: [{ place: { keyword: "OBJECT" }, offset: 400 }] },
      {
        file: "absent.fits",
        format: null,
        valid: false,
        findings: [],
        error: expect.stringContaining("absent.fits"),
      },
    ],
  ]);
});

test.each([[[]], [["-", "-"]], [["good.fits", "--profile", "nasa"]], [["good.nc", "--profile", "gbt37846"]]])(
  "%j is wrong usage",
  (args) => expect(validate(args)).toMatchObject({ status: 2, stdout: "" }),
);

test.each([[[]], [["--json"]]])("text from a file cannot control the terminal with %j", (flags) => {
  const { stdout } = validate(["-", ...flags], { input: image({ EXTNAME: "\x1b[2J", DATE: "\x9b1m\x07" }) });
  expect(stdout).toContain("\\u001b[2J");
  expect(stdout.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

test("the verdict outlives a reader that stops early", () => {
  const script = `("${process.execPath}" "${CLI}" validate good.fits good.nc bad.fits; echo $? >&2) | true`;
  expect(run("sh", ["-c", script], { cwd: path() }).stderr).toBe("1\n");
});
