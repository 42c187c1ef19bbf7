// Run by the build. V8 compiles a function when it is first called, so usual commands run before the bytecode is kept.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BYTECODE_FILE, loadCommand } from "./compiled.ts";

const CONVERSIONS = [
  ["events.fits", "cdf5"],
  ["tiles.fits.fz", "fits"],
  ["climate.nc", "fits"],
  ["climate.nc", "cdf2"],
  ["forecast.nc", "cdf5"],
  ["lambert.mdv", "cdf5"],
  ["datamap/radar.fitacf", "cdf5"],
];

async function warmUp(samples: string): Promise<void> {
  const { script, main } = loadCommand(__dirname);
  const scratch = mkdtempSync(join(tmpdir(), "sciconv-"));
  process.setMaxListeners(0);
  for (const [sample, to] of CONVERSIONS) {
    await main(["info", join(samples, sample)]);
    await main(["convert", join(samples, sample), join(scratch, "output"), "--to", to, "--force"]);
  }
  rmSync(scratch, { recursive: true });
  writeFileSync(join(__dirname, BYTECODE_FILE), script.createCachedData());
}

warmUp(process.argv[2]);
