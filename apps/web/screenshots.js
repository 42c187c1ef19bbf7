// node apps/web/screenshots.js           makes docs/images/web.png, after `npm run build`
// node apps/web/screenshots.js FOLDER    takes every sample, light and dark, wide and narrow
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { buildSite, serveSite } from "./site.js";

const SCREENS = { wide: { width: 1440, height: 860 }, narrow: { width: 390, height: 844 } };
const SCENES = {
  "galaxy.fits": "netCDF-4",
  "atmosphere.nc": "FITS",
  "diffraction.h5": "CDF-5",
  "storm.mdv": "netCDF-4",
  "echoes.fitacf.bz2": "HDF5",
};

const [folder] = process.argv.slice(2);
const address = (await serveSite(await buildSite(), 0)) ?? "";
const browser = await chromium.launch({
  executablePath: process.env.SCICONV_CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-gpu"],
});

/**
 * Opens a sample, converts it, and waits for its plot.
 * @param {import("playwright-core").Page} page
 * @param {string} sample
 * @param {string} target
 * @returns {Promise<void>}
 */
async function stage(page, sample, target) {
  await page.goto(address);
  await page.getByRole("button", { name: sample }).click();
  await page.getByRole("radio", { name: target }).click();
  await page.getByRole("button", { name: "Convert to" }).click();
  await page.getByRole("link", { name: "Download" }).waitFor();
  await page.locator("#figure[aria-busy=false] img").waitFor();
  await page.mouse.move(0, 0);
}

if (folder === undefined) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 680 } });
  await stage(page, "storm.mdv", "netCDF-4");
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/images/web.png", import.meta.url)) });
} else {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    for (const [screen, viewport] of Object.entries(SCREENS)) {
      const page = await browser.newPage({ viewport, colorScheme, deviceScaleFactor: 2 });
      /** @type {(name: string) => Promise<unknown>} */
      const take = (name) =>
        page.screenshot({ path: join(folder, `${name}-${screen}-${colorScheme}.png`), fullPage: true });
      await page.goto(address);
      await take("welcome");
      for (const [sample, target] of Object.entries(SCENES)) {
        await stage(page, sample, target);
        await take(sample.split(".")[0]);
      }
      await page.getByRole("tab", { name: "Values" }).click();
      await page.locator("#values table").waitFor();
      await take("values");
      await page.close();
    }
  }
}
await browser.close();
// The server would run for ever.
process.exit();
