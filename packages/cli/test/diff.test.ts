import { readFileSync } from "node:fs";
import { buildDataset, convert } from "@sciconv/convert";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sample, sciconv, scratch } from "../../../test/support/tools.ts";

const path = scratch(afterAll);
const [A, B] = [path("a.fits"), path("b.nc")];

beforeAll(async () => {
  const made = (last, note) =>
    buildDataset({ attributes: { note }, variables: { v: { dimensions: ["n"], values: [1, 2, last] } } });
  await convert(made(3, "plain"), A);
  await convert(made(3.5, "\u001b[31m\u009b"), B);
});

test("differences are listed safely, with status 1", () => {
  expect(sciconv(["diff", A, B])).toMatchObject({
    status: 1,
    stderr: "",
    stdout:
      '/v: 1 value differs, by 0.5\n  [2]: 3 in A, 3.5 in B\nthe attribute note is "plain" in A, "\\u001b[31m\\u009b" in B\n',
  });
  expect(sciconv(["diff", A, B, "--first", "1"]).stdout).toContain("... and 1 more difference");
  expect(JSON.parse(sciconv(["diff", A, B, "--json"]).stdout)).toMatchObject({ equal: false, total: 2 });
});

test("equal files print nothing, and one may be standard input", () => {
  expect(
    sciconv(["diff", "-", B, "--values-only", "--tolerance", "0.5"], { input: readFileSync(A) }),
  ).toMatchObject({ status: 0, stdout: "", stderr: "" });
});

test.each([
  [[A], 2, "missing required argument"],
  [["-", "-"], 2, "only once"],
  [[A, B, "--tolerance", "-1"], 2, "cannot be negative"],
  [[A, B, "--select", "w"], 2, 'named "w"'],
  [[A, sample("make.py")], 1, "make.py"],
])("diff fails, case %#", (args, status, message) => {
  expect(sciconv(["diff", ...args])).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
