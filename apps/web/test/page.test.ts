import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildDataset, convert } from "@sciconv/convert";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasChromium, hasTools, python, ROOT, sample, sciconv } from "../../../test/support/tools.ts";
import {
  cellsOf,
  choose,
  download,
  eventually,
  open,
  plotOf,
  saved,
  scratchFiles,
  startConverting,
  useSite,
} from "./site.ts";

const showcase = (name) => sample(`showcase/${name}`);

function fitsHeader(...cards) {
  return [...cards, "END"]
    .map((card) => card.padEnd(80))
    .join("")
    .padEnd(2880);
}

function imageHeader(bits, width, height) {
  const cards = { SIMPLE: "T", BITPIX: bits, NAXIS: 2, NAXIS1: width, NAXIS2: height };
  return Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${String(value).padStart(20)}`);
}

describe.skipIf(!hasChromium())("the page", () => {
  const { path, requests, origin, visit } = useSite();

  function commandOutput(input, ...flags) {
    const args = ["convert", input, path("expected"), "--force", "--report", "-", ...flags];
    const { status, stdout } = sciconv(args);
    expect(status).toBe(0);
    return { bytes: readFileSync(path("expected")), report: JSON.parse(stdout) };
  }

  function expectCommandOutput({ bytes }, input, ...flags) {
    expect(bytes.equals(commandOutput(input, ...flags).bytes)).toBe(true);
  }

  describe("converts", () => {
    test.for([
      ["galaxy.fits", "netCDF-4", "netcdf4", "galaxy.nc", "Declination"],
      ["atmosphere.nc", "FITS", "fits", "atmosphere.fits", "Air temperature"],
      ["diffraction.h5", "DataMap", "datamap", "diffraction.dmap", "counts"],
      ["storm.mdv", "CDF-2", "cdf2", "storm.nc", "DBZ"],
      ["echoes.fitacf.bz2", "HDF5", "hdf5", "echoes.fitacf.h5", "slant range"],
    ])("%s to %s, with the command's bytes and report", async ([name, label, to, output, plotted]) => {
      const page = await visit();
      await open(page, showcase(name));
      expect(await plotOf(page).getAttribute("alt")).toContain(plotted);
      await startConverting(page, label);
      const got = await download(page);
      const { bytes, report } = commandOutput(showcase(name), "--to", to);
      expect([got.name, got.bytes.equals(bytes)]).toEqual([output, true]);
      const shown = await page
        .locator("#outcome li")
        .evaluateAll((all) => all.map((it) => it.lastChild.data));
      expect(shown.sort()).toEqual(report.entries.map(({ message }) => message).sort());
    });

    test("part of a file, after advice in the page's own words", async () => {
      const page = await visit();
      await open(page, sample("model-run.nc"));
      await page.getByText("More options").click();
      await page.getByLabel("Variables").fill("air, snow");
      await startConverting(page, "MDV");
      expect(await page.getByRole("alert").textContent()).toContain(
        "Pick one with “Slices” set to time=0:1.",
      );
      await page.getByLabel("Slices").fill("time=1");
      await page.getByLabel("Compression").selectOption("None");
      await startConverting(page, "MDV");
      const flags = "--to mdv --select air --select snow --slice time=1 --compress none".split(" ");
      expectCommandOutput(await download(page), sample("model-run.nc"), ...flags);
    });

    test("with loss only when allowed, and never offers the result of other settings", async () => {
      const page = await visit();
      await open(page, sample("columns.fits"));
      await startConverting(page, "CDF-2");
      expect(await page.getByRole("alert").textContent()).toContain(
        "Use CDF-5, or “Allow loss” to round them.",
      );
      await page.getByRole("button", { name: "Allow loss and convert" }).click();
      expectCommandOutput(await download(page), sample("columns.fits"), "--to", "cdf2", "--lossy");
      expect(await page.locator("details.lost code").allTextContents()).toEqual(["/TYPES_i64", "/TYPES_u64"]);
      await page.getByRole("radio", { name: "CDF-5" }).check();
      expect(await page.getByRole("link").count()).toBe(0);
      await open(page, sample("events.fits"));
      expect(await page.getByLabel("Allow loss").isChecked()).toBe(false);
    });

    test("the whole records of a damaged file, when asked", async () => {
      writeFileSync(path("cut.fitacf"), readFileSync(sample("datamap/radar.fitacf")).subarray(0, -20));
      const page = await visit();
      await open(page, path("cut.fitacf"));
      await startConverting(page, "DataMap");
      await page.getByRole("button", { name: "Salvage and convert" }).click();
      expectCommandOutput(await download(page), path("cut.fitacf"), "--to", "datamap", "--salvage");
    });

    test.skipIf(!hasTools())("with deflate, to values that the netCDF library reads", async () => {
      const page = await visit();
      await open(page, showcase("atmosphere.nc"));
      await page.getByLabel("Compression").selectOption("Deflate");
      await startConverting(page, "netCDF-4");
      writeFileSync(path("deflated.nc"), (await download(page)).bytes);
      const script = `ours, theirs = (netCDF4.Dataset(it)["air"] for it in args)
result([ours.filters()["zlib"], np.array_equal(ours[:], theirs[:])])`;
      expect(python(script, path("deflated.nc"), showcase("atmosphere.nc"))).toEqual([true, true]);
    });

    test("in memory where the browser gives no storage", async () => {
      const before = (page) => page.addInitScript(() => delete StorageManager.prototype.getDirectory);
      const page = await visit({ before });
      await open(page, sample("events.fits.gz"));
      await startConverting(page, "CDF-5");
      expectCommandOutput(await download(page), sample("events.fits.gz"), "--to", "cdf5");
    });

    test("to an error, and no download, when the storage is full", async () => {
      const page = await visit();
      const session = await page.context().newCDPSession(page);
      await session.send("Storage.overrideQuotaForOrigin", { origin: origin(), quotaSize: 20_000 });
      await open(page, showcase("galaxy.fits"));
      await startConverting(page, "CDF-5");
      expect(await page.getByRole("alert").textContent()).toContain("no more room");
      expect(await page.getByRole("link").count()).toBe(0);
    });

    test("until it is cancelled, which ends the worker and leaves nothing", async () => {
      // A hole of 8 GB, which takes no disk and minutes to deflate.
      writeFileSync(path("huge.fits"), fitsHeader(...imageHeader(8, 28_800, 300_000)));
      truncateSync(path("huge.fits"), 2880 + 28_800 * 300_000);
      const page = await visit();
      await open(page, path("huge.fits"));
      await page.getByLabel("Compression").selectOption("Deflate");
      await startConverting(page, "netCDF-4");
      await page.locator("#outcome progress[value]").waitFor();
      // The output, and the HDF5 library's own file.
      expect([page.workers().length, (await scratchFiles(page)).length]).toEqual([2, 2]);
      await page.locator("#outcome").getByRole("button", { name: "Cancel" }).click();
      await eventually(async () => [page.workers().length, await scratchFiles(page)]).toEqual([1, []]);
      expect(await page.getByRole("link").count()).toBe(0);

      await page.getByText("More options").click();
      await page.getByLabel("Slices").fill("y=-2:");
      await startConverting(page, "FITS");
      expectCommandOutput(await download(page), path("huge.fits"), "--to", "fits", "--slice", "y=-2:");
    });

    test("through temporary files that last only as long as their tab", async () => {
      const page = await visit();
      await open(page, sample("events.fits.gz"));
      await startConverting(page, "CDF-5");
      await page.getByRole("link").waitFor();
      const [unpackedAndOutput, other] = [await scratchFiles(page), await page.context().newPage()];
      expect(unpackedAndOutput).toHaveLength(2);
      await other.goto(page.url());
      await open(other, sample("bzip2/climate.nc.bz2"));
      expectCommandOutput(await download(page), sample("events.fits.gz"), "--to", "cdf5");
      await page.close();
      await eventually(() => other.reload().then(() => scratchFiles(other))).toEqual([]);
    });
  });

  describe("shows", () => {
    test("HTML in headers, names and values as text", async () => {
      const html = "<img src=x onerror=alert(1)><b>bold</b>";
      const name = "<img src=x onerror=alert(2)>";
      const header = fitsHeader(...imageHeader(8, 48, 60), `OBJECT  = '${html}'`, `BUNIT   = '${html}'`);
      const page = await visit();
      const injected = page.locator("img[src=x], b");
      await open(page, {
        name: `${name}.fits`,
        mimeType: "text/html",
        buffer: Buffer.from(header.padEnd(5760)),
      });
      expect(await plotOf(page).getAttribute("alt")).toContain(html);
      expect(await page.locator("#node-summary").textContent()).toContain(html);
      await page.getByRole("treeitem", { name: `${name}.fits` }).click();
      await page.getByRole("cell", { name: html }).waitFor();
      expect(await injected.count()).toBe(0);

      const tables = { [name]: { columns: { [name]: [html] } } };
      await convert(buildDataset({ tables }), path("names.fits"));
      await open(page, path("names.fits"));
      await page.getByRole("treeitem", { name: "1 row" }).click();
      await page.getByRole("cell", { name: html }).waitFor();
      await startConverting(page, "CDF-5");
      await page.locator("#outcome li", { hasText: name }).first().waitFor();
      expect(await injected.count()).toBe(0);
    });

    test("a table page by page, scaled or as stored", async () => {
      const values = Int16Array.from({ length: 1234 }, (_, at) => at);
      await convert(
        buildDataset({ variables: { half: { values, attributes: { scale_factor: 0.5 } } } }),
        path("half.nc"),
      );
      const page = await visit();
      await open(page, path("half.nc"));
      await page.getByRole("tab", { name: "Values" }).click();
      const ends = () => cellsOf(page).then((rows) => [rows[1], rows.at(-1)].flat().map(Number));
      expect(await ends()).toEqual([0, 0, 49, 24.5]);
      await page.getByRole("button", { name: "Next" }).click();
      expect(await ends()).toEqual([50, 25, 99, 49.5]);
      await page.getByRole("spinbutton", { name: "Page" }).fill("999");
      await page.keyboard.press("Enter");
      expect(await ends()).toEqual([1200, 600, 1233, 616.5]);
      await page.getByLabel("As stored").check();
      expect(await ends()).toEqual([1200, 1200, 1233, 1233]);
      await page.getByText("Rows 1,201 to 1,234 of 1,234.").waitFor();
    });

    test("only the level at which a fast slider stops, and saves it", async () => {
      const page = await visit();
      await page.getByRole("button", { name: "Air temperature" }).click();
      expect(await plotOf(page).getAttribute("alt")).toContain("level 1000 hPa");
      const slider = page.getByRole("slider", { name: "level" });
      await slider.evaluate((input) => {
        window.shown = [];
        const note = (node) => node.alt && shown.push(/level \d+/.exec(node.alt)[0]);
        const observer = new MutationObserver((changes) =>
          changes.flatMap((it) => [...it.addedNodes]).map(note),
        );
        observer.observe(document.getElementById("figure"), { childList: true });
        for (const value of [1, 4, 2, 3]) {
          input.value = value;
          input.dispatchEvent(new Event("input"));
        }
      });
      const light = await plotOf(page).getAttribute("src");
      expect(await page.evaluate(() => shown)).toEqual(["level 500"]);
      expect(await slider.getAttribute("aria-valuetext")).toBe("level 500 hPa");

      const { name, bytes } = await saved(page, () => page.getByRole("button", { name: "Save PNG" }).click());
      const width = await plotOf(page).evaluate((image) => image.naturalWidth);
      expect([name, bytes.toString("latin1", 1, 4), bytes.readUInt32BE(16)]).toEqual([
        "atmosphere-air.png",
        "PNG",
        2 * width,
      ]);

      await page.getByRole("tab", { name: "Values" }).click();
      await page.emulateMedia({ colorScheme: "dark" });
      await page.getByRole("tab", { name: "Plot" }).click();
      const paper = (src) => decodeURIComponent(src).match(/fill="(#\w+)"/)[1];
      await eventually(async () => [light, await plotOf(page).getAttribute("src")].map(paper)).toEqual([
        "#ffffff",
        "#161b22",
      ]);
    });

    test("only the last of two files that are dropped one after the other", async () => {
      const page = await visit();
      const files = ["climate.nc", "events.fits"].map((name) => [name, [...readFileSync(sample(name))]]);
      await page.evaluate((files) => {
        window.names = [];
        const name = document.getElementById("file-name");
        new MutationObserver(() => names.push(name.textContent)).observe(name, { childList: true });
        for (const [name, bytes] of files) {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }
      }, files);
      expect(await plotOf(page).getAttribute("alt")).toContain("events.fits");
      expect(await page.evaluate(() => names)).toEqual(["events.fits"]);
      await eventually(() => page.workers().length).toBe(1);
    });

    test("thousands of variables and attributes with few elements", async () => {
      const numbered = (make) =>
        Object.fromEntries(Array.from({ length: 5000 }, (_, at) => [`v${at}`, make(at)]));
      const variables = numbered((at) => ({ dimensions: ["x"], values: Float32Array.of(at) }));
      await convert(buildDataset({ variables, attributes: numbered(String) }), path("many.nc"));
      const page = await visit();
      await open(page, path("many.nc"));
      await page.keyboard.press("Home");
      await page.getByText(/Rows 1 to 50 of 5,00\d/).waitFor();
      await page.keyboard.press("End");
      await page.getByRole("treeitem", { name: "v4999", selected: true }).waitFor();
      expect(await page.locator("*").count()).toBeLessThan(1000);
      await page.getByRole("searchbox").fill("v4321");
      await page.getByRole("treeitem", { name: "v4321" }).click();
      await page.getByRole("tab", { name: "Values" }).click();
      expect(Number((await cellsOf(page))[1].at(-1))).toBe(4321);
    });

    test("why a file cannot be opened or converted, and goes on working", async () => {
      const events = readFileSync(sample("events.fits"));
      const page = await visit();
      const alert = page.getByRole("alert");
      const give = (name, buffer) => choose(page, { name, mimeType: "", buffer });
      await give("notes.txt", Buffer.from("These are only some notes."));
      expect(await alert.textContent()).toMatch(/notes\.txtNot a FITS, netCDF, HDF5, MDV or DataMap file/);
      await give("cut.fits.gz", gzipSync(events).subarray(0, 500));
      expect(await alert.textContent()).toMatch(
        /^The file is damagedcut\.fits\.gz.*Download or copy it again/,
      );
      await give("cut.nc", readFileSync(showcase("atmosphere.nc")).subarray(0, 5000));
      await page.getByRole("tabpanel").waitFor();
      await startConverting(page, "FITS");
      expect(await page.locator("#outcome").getByRole("alert").textContent()).toMatch(
        /cut\.nc.*air.*cut short/,
      );
      expect(await page.getByRole("link").count()).toBe(0);
    });
  });

  test("works with the keyboard alone", async () => {
    const page = await visit();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const tabTo = async (target) => {
      await target.waitFor();
      for (let presses = 0; !(await target.evaluate((it) => it === document.activeElement)); presses++) {
        expect(presses).toBeLessThan(15);
        await press("Tab");
      }
    };
    const selected = () => page.getByRole("treeitem", { selected: true }).locator(".name").textContent();
    await tabTo(page.getByRole("button", { name: "Diffraction" }));
    await press("Enter");
    expect(await selected()).toBe("counts");
    await press("ArrowLeft", "ArrowLeft", "ArrowDown");
    expect(await selected()).toBe("source");
    await press("ArrowUp", "ArrowRight", "ArrowRight", "w");
    expect(await selected()).toBe("wavelength");
    await press("c");
    await tabTo(page.getByRole("slider"));
    await press("End");
    expect(await plotOf(page).getAttribute("alt")).toContain("pinholes 6");
    await press("Shift+Tab", "ArrowLeft");
    expect(await cellsOf(page)).toContainEqual(["units", '"count"']);
    await tabTo(page.getByRole("radio", { name: "netCDF-4" }));
    await press("ArrowDown", "ArrowDown");
    await tabTo(page.getByRole("button", { name: "Convert to FITS" }));
    await press("Enter");
    await page.getByRole("link").waitFor();
    expectCommandOutput(await saved(page, () => press("Enter")), showcase("diffraction.h5"), "--to", "fits");
  });

  test("asks only for its own files, and may send nothing, even from a worker", async () => {
    const elsewhere = createServer((request, response) => response.end(String(heard.push(request.url))));
    const heard = [];
    await once(elsewhere.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void elsewhere.close());
    const asked = [];
    requests.length = 0;
    const page = await visit({
      before: (page) => page.context().on("request", (it) => asked.push(it.url())),
    });
    await open(page, showcase("galaxy.fits"));
    await startConverting(page, "netCDF-4");
    await download(page);
    expect(asked.filter((url) => !url.startsWith("data:") && new URL(url).origin !== origin())).toEqual([]);

    const send = (url) =>
      fetch(url, { method: "POST", mode: "no-cors", body: "data" }).then(
        () => "sent",
        () => "refused",
      );
    for (const sender of [page, page.workers()[0]]) {
      for (const url of [origin(), `http://127.0.0.1:${elsewhere.address().port}`])
        expect(await sender.evaluate(send, url)).toBe("refused");
    }
    expect(heard).toEqual([]);
    expect(requests.length).toBeGreaterThan(4);
    expect(requests.filter(({ method, found, hasBody }) => method !== "GET" || !found || hasBody)).toEqual(
      [],
    );
  });

  test("is served on loopback by the command that starts it", async () => {
    const server = spawn(process.execPath, [join(ROOT, "scripts/web.js"), "serve", "--port", "0"]);
    onTestFinished(() => void server.kill());
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, "data")));
    const page = await visit({ address });
    await page.getByRole("button", { name: "Spiral galaxy" }).click();
    expect(await plotOf(page).getAttribute("alt")).toContain("galaxy.fits");
  });
});
