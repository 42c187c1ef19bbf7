// Builds the site, serves it under a sub-path as a plain static host would, and drives it in Chromium.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { CHROMIUM, ROOT, run, scratch } from "../../../test/support/tools.ts";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
export const PREFIX = "/some/where/";
/** No test is about time, and the machine may be busy. */
export const PATIENCE = { timeout: 120_000 };

export function useSite() {
  const path = scratch(afterAll);
  const requests = [];
  const server = createServer(({ method, url, headers }, response) => {
    const file = join(path("site"), url.slice(PREFIX.length) || "index.html");
    const found = url.startsWith(PREFIX) && existsSync(file);
    requests.push({
      method,
      url,
      found,
      hasBody: "content-length" in headers || "transfer-encoding" in headers,
    });
    response.writeHead(found ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" });
    response.end(found ? readFileSync(file) : "");
  });
  let browser = null;
  const origin = () => `http://127.0.0.1:${server.address().port}`;

  beforeAll(async () => {
    expect(run(process.execPath, [join(ROOT, "scripts/web.js"), "build", path("site")])).toMatchObject({
      status: 0,
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
  });
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  /** A page with storage of its own. The test fails if a script of the page throws. */
  async function visit({ address = origin() + PREFIX, before } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
    context.setDefaultTimeout(PATIENCE.timeout);
    const errors = [];
    context.on("weberror", (error) => errors.push(error.error()));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const page = await context.newPage();
    await before?.(page);
    await page.goto(address);
    return page;
  }

  return { path, requests, origin, visit };
}

export const eventually = (read) => expect.poll(read, PATIENCE);

export const choose = (page, file) => page.locator("#picker").setInputFiles(file);

export async function open(page, file) {
  await choose(page, file);
  await page.getByRole("tabpanel").waitFor();
}

export async function startConverting(page, label) {
  await page.getByRole("radio", { name: label }).check();
  await page.getByRole("button", { name: `Convert to ${label}` }).click();
}

export async function saved(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export const download = (page) => saved(page, () => page.getByRole("link", { name: "Download" }).click());

/** The text of each cell of the table in sight, once it has come. */
export async function cellsOf(page) {
  const table = page.getByRole("tabpanel").locator("[aria-busy=false] table");
  return table.evaluate(({ rows }) =>
    Array.from(rows, ({ cells }) => Array.from(cells, (it) => it.textContent)),
  );
}

export const plotOf = (page) => page.locator("#figure[aria-busy=false] img");

export const scratchFiles = (page) =>
  page.evaluate(async () => {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("sciconv-scratch");
    return Array.fromAsync(folder.keys());
  });
