// SDTP as other people's programs see it: curl, and certificates from OpenSSL.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { makeCertificate } from "../support/certificates.ts";
import { checksumOf, makeSite, namesAt } from "../support/sdtp.ts";
import { CLI, hasCurl, hasTools, python, ROOT, run, sample, scratch } from "../support/tools.ts";

async function curl({ cert, key, ca }, ...args) {
  const tls = ["--cacert", ca, ...(cert ? ["--cert", cert, "--key", key] : [])];
  const report = "\n%{http_code} %header{sdtp-transactionid}";
  const { stdout } = await promisify(execFile)("curl", [
    "-q",
    "-sS",
    "--noproxy",
    "*",
    "-w",
    report,
    ...tls,
    ...args,
  ]);
  const [, body, status] = /^(.*)\n(\d+) [\da-f-]{36}$/s.exec(stdout);
  return [Number(status), body];
}

describe.skipIf(!hasCurl())("SDTP", () => {
  test("the ICD's curl examples work", async () => {
    const site = makeSite({ firstFileId: 1342, register: { until: "2999-01-01T00:00:00Z" } });
    const tags = { stream: "prod", ShortName: "INS02A", Version: "061" };
    await site.stage(["file1.txt"], { tags });
    await site.stage(["other.txt"], { tags: { ...tags, stream: "test" } });
    site.configure({ firstFileId: 2060 });
    const later = Array.from({ length: 12 }, (_, index) => `${2060 + index}.txt`);
    await site.stage(later, { tags });
    const { url } = await site.serve();
    const listed = async (query) => {
      const [status, body] = await curl(
        site.alice,
        "-X",
        "GET",
        `${url}/files?${query}`,
        "-H",
        "Accept: application/json",
      );
      expect(status).toBe(200);
      return JSON.parse(body).files;
    };
    const all = await listed("stream=prod&ShortName=INS02A");
    expect(all.map(({ name }) => name)).toEqual(["file1.txt", ...later]);
    expect(all[0]).toMatchObject({
      fileid: 1342,
      checksum: checksumOf("content of file1.txt"),
      size: 20,
      tags,
    });
    expect(await listed("stream=prod&ShortName=INS02A&maxfile=10&startfieldid=1352")).toEqual(
      all.slice(1, 11),
    );
    expect(await curl(site.alice, "-X", "GET", `${url}/files/1342`)).toEqual([200, "content of file1.txt"]);
    expect(await curl(site.alice, "--tls-max", "1.2", `${url}/files/1342`)).toEqual([
      200,
      "content of file1.txt",
    ]);
    expect(await curl(site.alice, "-X", "DELETE", `${url}/files/1342`)).toEqual([204, ""]);
    expect(await curl(site.alice, "-X", "DELETE", `${url}/files/2061-2065`)).toEqual([204, ""]);
    expect(await namesAt(site.alice, url)).toEqual(["other.txt", "2060.txt", ...later.slice(6)]);
    expect(await curl(site.alice, "-X", "PUT", `${url}/register`)).toEqual([204, ""]);
  });

  test("curl gets nothing without the right certificate", async () => {
    const site = makeSite();
    await site.stage(["secret"], { subscribers: ["alice"] });
    const { url } = await site.serve();
    const subject = { O: "Archive", CN: "alice" };
    const issuer = makeCertificate(site.path("other-ca"), { CN: "Other" });
    const clients = [
      { ca: site.alice.ca },
      site.client("foreign", subject, { issuer }),
      site.client("expired", subject, { days: -1 }),
      site.bob,
    ];
    const answers = await Promise.all(clients.map((client) => curl(client, `${url}/files/1`)));
    expect(answers.map(([status]) => status)).toEqual([401, 401, 401, 404]);
    expect(String(answers)).not.toContain("secret");
  });

  test("docs/sdtp.md leads from making certificates to a converted file", async ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    for (const name of ["events.fits", "climate.nc"]) cpSync(sample(name), path(`test-data/${name}`));
    mkdirSync(path("node_modules"));
    symlinkSync(ROOT, path("node_modules/sciconv"));
    mkdirSync(path("bin"));
    writeFileSync(path("bin/sciconv"), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, {
      mode: 0o755,
    });
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const page = readFileSync(join(ROOT, "docs/sdtp.md"), "utf8").replaceAll("8443", probe.address().port);
    await once(probe.close(), "close");
    const blocks = (language) =>
      [...page.matchAll(/^```(\w+)\n(.*?)^```$/gms)].flatMap(([, name, text]) =>
        name === language ? text : [],
      );

    // A reader waits for the provider's first line before going on.
    const steps = blocks("sh").join("").replace(/ &$/m, " > started &\nread line < started");
    const script = `PATH="$PWD/bin:$PATH"; mkfifo started; trap 'kill $!; wait' EXIT\n${steps}`;
    const shell = run("sh", ["-ec", script], { cwd: path() });
    expect(shell.stdout, shell.stderr).toMatch(
      /^1 events.fits for archive\n1\t.*received 1 file\nincoming\/events.fits.nc: cdf5/s,
    );
    if (hasTools())
      expect(python("result(netCDF4.Dataset(args[0])['TIME'][:2])", path("incoming/events.fits.nc"))).toEqual(
        [1000, 1000.25],
      );

    writeFileSync(path("example.mjs"), blocks("ts")[0]);
    expect(run(process.execPath, ["example.mjs"], { cwd: path() })).toMatchObject({
      status: 0,
      stdout: "1 [] []\n",
      stderr: "",
    });
    expect(readdirSync(path("incoming"))).toEqual([
      "climate.nc",
      "climate.nc.fits",
      "events.fits",
      "events.fits.nc",
    ]);
  });
});
