import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, run, SHARED } from "./tools.ts";

/** Converts files with our command, and has independent readers judge every one of the results. */
export function expectToHold(files, ...flags) {
  const { stdout, status } = run(join(SHARED, "oracle/check.py"), [...files, ...flags], { cwd: ROOT });
  expect(stdout).toContain(`${files.length} of ${files.length} hold`);
  expect(status).toBe(0);
}
