import { constants } from "node:crypto";
import {
  existsSync,
  fstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { makeCertificate } from "../../../test/support/certificates.ts";
import {
  checksumOf,
  contentsOf,
  makeSite,
  mockProvider,
  namesAt,
  until,
} from "../../../test/support/sdtp.ts";
import { list, pull, register, stage } from "../dist/index.js";

afterEach(() => vi.restoreAllMocks());

const named = (...names) => names.map((name) => ({ name }));
const contents = (...names) => Object.fromEntries(names.map((name) => [name, `content of ${name}`]));
const reasons = ({ setAside }) => setAside.map(({ reason }) => reason);
const answer = (response, status, body, headers) => response.writeHead(status, headers).end(body);

async function setUp(files, intercept, tls) {
  const site = makeSite();
  const provider = await mockProvider(site, files, intercept, tls);
  const log = [];
  const out = site.path("in/out");
  const options = { ...site.alice, out, retryDelay: 0, onLog: (entry) => log.push(entry) };
  return {
    ...{ site, provider, log, out },
    pullOnce: (more) => pull(provider.url, { ...options, once: true, ...more }),
    /** Returns what stops it. */
    keepPulling(more) {
      const stop = new AbortController();
      const polls = { pollShort: 0.01, pollMedium: 0.01, pollLong: 0.01 };
      const ended = pull(provider.url, { ...options, ...polls, signal: stop.signal, ...more }).catch(
        (reason) => reason,
      );
      return async () => {
        stop.abort("stopped");
        expect(await ended).toBe("stopped");
      };
    },
  };
}

test("files come from our provider page by page, by tag, whatever their size", async () => {
  const site = makeSite({ maxFiles: 2, maxDownloads: 9 });
  const large = Buffer.from(Uint32Array.from({ length: 800_001 }, (_, index) => index).buffer);
  const tags = { stream: "a b&c" };
  await site.stage(["other"]);
  await site.stage(["a", "b", "c"], { tags });
  await stage(site.config, [site.write("empty", ""), site.write("large", large)], { tags });
  const { url } = await site.serve();
  const listed = [];
  for await (const { name } of list(`${url}/`, { ...site.alice, startfileid: 1 })) listed.push(name);
  expect(listed).toEqual(["a", "b", "c", "empty", "large"]);
  const out = site.path("out");
  expect(await pull(url, { ...site.alice, out, tags, once: true })).toEqual({
    received: 5,
    setAside: [],
    notDerived: [],
  });
  expect(readFileSync(`${out}/large`).equals(large)).toBe(true);
  rmSync(`${out}/large`);
  expect([contentsOf(out), await namesAt(site.alice, url)]).toEqual([
    { ...contents("a", "b", "c"), empty: "" },
    ["other"],
  ]);
});

test("a file and then its name are flushed before it is acknowledged, and the log has the transactions", async () => {
  const events = [];
  const { site, out, log, pullOnce } = await setUp(named("a"), ({ call }) => void events.push(call));
  mkdirSync(out, { recursive: true });
  const handle = await open(site.config);
  const { sync } = handle;
  await handle.close();
  vi.spyOn(Object.getPrototypeOf(handle), "sync").mockImplementation(async function () {
    await sync.call(this);
    events.push([fstatSync(this.fd).ino, existsSync(`${out}/a`)]);
  });
  await pullOnce();
  const [file, folder] = [`${out}/a`, out].map((path) => statSync(path).ino);
  expect(events).toEqual([
    "GET /files",
    "GET /files/1",
    [file, false],
    [folder, true],
    "DELETE /files/1",
    "GET /files",
  ]);
  expect(log.map(({ transaction }) => transaction)).toEqual(["id-1", "id-2", "id-3", "id-4"]);
});

test("five downloads run at once, and no more", async () => {
  const held = [];
  let [active, most] = [0, 0];
  const { pullOnce } = await setUp(named(..."abcdefghij"), async ({ call }) => {
    if (!call.startsWith("GET /files/")) return;
    most = Math.max(most, ++active);
    await new Promise((resolve) => held.push(resolve) >= 5 && setTimeout(() => held.map((go) => go()), 20));
    active--;
  });
  expect([(await pullOnce()).received, most]).toEqual([10, 5]);
});

describe("a bad download", () => {
  const FAULTS = {
    "checksum is": (response) => response.end("content of bAd"),
    "has 7 bytes, not the 14": (response) => response.end("content"),
    "more than the 14 bytes": (response) => response.write("content of bad, and no end"),
    "connection failed": (response) =>
      response.writeHead(200, { "Content-Length": 14 }).write("cont", () => response.destroy()),
    "500 Internal Server Error": (response) => answer(response, 500, "content of bad"),
    "404 Not Found": (response) => answer(response, 404),
    "206 Partial Content": (response) => answer(response, 206, "content of bad"),
    "not https": (response) => answer(response, 302, "", { Location: "http://127.0.0.1:1/bad" }),
  };

  test.each(Object.keys(FAULTS))(
    "(%s) is tried four times, never acknowledged, and stalls nothing",
    async (reason) => {
      const { provider, out, pullOnce } = await setUp(named("bad", "b", "c"), ({ call, response }) => {
        if (call === "GET /files/1") FAULTS[reason](response);
        return call === "GET /files/1";
      });
      expect(await pullOnce({ maxfile: 1 })).toEqual({
        received: 2,
        setAside: [{ fileid: 1, name: "bad", reason: expect.stringContaining(reason) }],
        notDerived: [],
      });
      expect([provider.count("GET /files/1"), provider.count("DELETE /files/1"), contentsOf(out)]).toEqual([
        4,
        0,
        contents("b", "c"),
      ]);
    },
  );

  test("is given up when the provider stays silent", async () => {
    const { pullOnce } = await setUp(
      named("a"),
      ({ call, response }) => call === "GET /files/1" && response.write("co"),
    );
    const outcome = await pullOnce({ timeout: 0.2, retries: 0 }).then(reasons, String);
    expect(String(outcome)).toContain("nothing came for 0.2 seconds");
  });

  test("that mends is received, and a failed acknowledgement is repeated alone", async () => {
    const { provider, out, pullOnce } = await setUp(named("a", "b"), ({ call, count, response }) => {
      if (call === "GET /files/1" && count < 4) return response.end("wrong");
      return call === "DELETE /files/2" && count === 1 && answer(response, 503);
    });
    expect([await pullOnce(), contentsOf(out)]).toMatchObject([
      { received: 2, setAside: [] },
      contents("a", "b"),
    ]);
    expect([provider.count("GET /files/2"), provider.queue.size]).toEqual([1, 0]);
  });
});

test("a download follows redirects to another host, unchanged, and an acknowledgement follows none", async () => {
  const content = gzipSync("packed");
  let store = "";
  const { site, provider, out, log, pullOnce } = await setUp(
    [{ name: "a.gz", content }, ...named("loop", "kept")],
    ({ call, response }) => {
      const Location = {
        "GET /files/1": `${store}/object?signature=secret`,
        "GET /files/2": "2",
        "DELETE /files/3": "../files",
      }[call];
      return Location && answer(response, 302, "", { Location });
    },
  );
  const serveObject = ({ count, response }) =>
    answer(response, count === 1 ? 403 : 200, content, { "Content-Encoding": "gzip" });
  store = (await mockProvider(site, [], serveObject, { requestCert: false })).url;
  expect(reasons(await pullOnce({ retries: 1 })).sort()).toEqual([
    expect.stringContaining("more than 10 times"),
    expect.stringContaining("302 Found"),
  ]);
  expect([readFileSync(`${out}/a.gz`), [...provider.queue.keys()]]).toEqual([content, [2, 3]]);
  expect(JSON.stringify(log)).toMatch(/^(?!.*secret).*object: the answer is 403/);
});

describe("429", () => {
  test("lowers the number of downloads, and uses up no retry", async () => {
    let [active, refusals] = [0, 0];
    const { pullOnce } = await setUp(named(..."abcdefghijklmnopqrst"), async ({ call, response }) => {
      if (!call.startsWith("GET /files/")) return false;
      if (active > 0) return ++refusals && answer(response, 429);
      active++;
      await until(() => refusals > 0);
      await new Promise((resolve) => setTimeout(resolve, 5));
      active--;
    });
    expect(await pullOnce({ retries: 0 })).toMatchObject({ received: 20, setAside: [] });
    expect(refusals).toBeLessThanOrEqual(10);
  });

  test("is obeyed for as long as Retry-After says, but not for ever", async () => {
    const times = [];
    const { provider, pullOnce } = await setUp(named("a"), ({ call, count, response }) => {
      times.push(performance.now());
      if (call === "GET /files" && count === 1) return answer(response, 429, "", { "Retry-After": "1" });
      return call === "GET /files/1" && answer(response, 429);
    });
    expect(reasons(await pullOnce({ busyRetries: 2 }))).toEqual([expect.stringContaining("429")]);
    expect([times[1] - times[0] >= 1000, provider.count("GET /files/1")]).toEqual([true, 3]);
  });
});

describe("names", () => {
  test("cannot leave the folder", async () => {
    const bad = [
      "../escaped",
      "..",
      ".",
      "",
      "a/b",
      "..\\b",
      "nul\0",
      "line\n",
      "\ud800",
      ".sciconv-x",
      "x".repeat(257),
      "é".repeat(200),
    ];
    const { site, provider, out, pullOnce } = await setUp(named(...bad, "-ok .txt"));
    provider.add({ name: site.path("in/absolute") });
    expect((await pullOnce()).setAside).toHaveLength(bad.length + 1);
    expect([readdirSync(site.path("in")), contentsOf(out), provider.queue.size]).toEqual([
      ["out"],
      contents("-ok .txt"),
      bad.length + 1,
    ]);
  });

  test("replace no other file, link or folder; the same file is only acknowledged", async () => {
    const twins = ["one", "two", "one"].map((content) => ({ name: "twin", content }));
    const { site, provider, out, pullOnce } = await setUp([
      ...named("same", "other", "link", "folder"),
      ...twins,
    ]);
    site.write("in/out/same", "content of same");
    site.write("in/out/other", "content of OTHER");
    symlinkSync(site.path("target"), `${out}/link`);
    mkdirSync(`${out}/folder`);
    const result = await pullOnce();
    for (const reason of reasons(result)) expect(reason).toContain("a different file has this name");
    const winner = readFileSync(`${out}/twin`, "utf8");
    expect([...provider.queue.keys()]).toEqual(winner === "one" ? [2, 3, 4, 6] : [2, 3, 4, 5, 7]);
    expect([
      readFileSync(`${out}/other`, "utf8"),
      existsSync(site.path("target")),
      provider.count("GET /files/1"),
    ]).toEqual(["content of OTHER", false, 0]);
  });
});

describe("file lists", () => {
  test("may be spelt as other providers do", async () => {
    const entry = (fileid, checksum) => ({
      FileID: fileid,
      Name: `f${fileid}`,
      Size: 1,
      Checksum: checksum,
      tags: null,
      Extra: null,
      more: 1,
    });
    const files = [
      entry(1, checksumOf("x", "md5").toUpperCase()),
      entry(2, checksumOf("x", "sha512").replace("sha", "SHA-")),
    ];
    const { provider, pullOnce } = await setUp([], ({ call, count, response }) => {
      if (call === "GET /files")
        return response.end(`\ufeff${JSON.stringify({ Files: count === 1 ? files : null })}`);
      return answer(response, call === "DELETE /files/2" ? 404 : 200, "x");
    });
    expect([await pullOnce(), provider.count("GET /files")]).toMatchObject([
      { received: 2, setAside: [] },
      2,
    ]);
  });

  test("lose only their invalid entries", async () => {
    const faults = [
      { fileid: "1" },
      { size: -1 },
      { size: "14" },
      { checksum: "crc32:00" },
      { checksum: "md5:00" },
      { checksum: undefined },
      { tags: { Version: 61 } },
    ];
    const { site, provider, out, pullOnce } = await setUp([
      ...faults.map((fault, at) => ({ name: `bad${at}`, ...fault })),
      { name: "good" },
    ]);
    const names = [];
    const listAll = async () => {
      for await (const { name } of list(provider.url, site.alice)) names.push(name);
    };
    await expect(listAll()).rejects.toThrow(
      "invalid at an entry (bad0): fileid: expected a number, and at 6 more",
    );
    const fields = reasons(await pullOnce()).map((reason) => reason.split(": ")[1]);
    expect(fields).toEqual(["fileid", "size", "size", "checksum", "checksum", "checksum", "tags.Version"]);
    expect([names, contentsOf(out)]).toEqual([["good"], contents("good")]);
  });

  test.each([
    ['{"files": [{"fileid"', "not valid JSON"],
    ["<html>", "not valid JSON"],
    ['{"error": "x"}', "not a file list: files: it is missing"],
    ["[]", "not a file list"],
  ])("like %s are asked for again, and then refused", async (body, message) => {
    const { provider, pullOnce } = await setUp([], ({ response }) => response.end(body));
    await expect(pullOnce()).rejects.toThrow(message);
    expect(provider.count("GET /files")).toBe(4);
  });

  test("end, even if the provider ignores startfileid", async () => {
    const { provider, log, pullOnce } = await setUp(
      [{ name: "bad", size: 1 }, ...named("b", "c", "d")],
      ({ searchParams }) => {
        searchParams.delete("startfileid");
      },
    );
    expect(await pullOnce({ maxfile: 2 })).toMatchObject({ received: 3, setAside: [{ name: "bad" }] });
    provider.add({ name: "worse", size: 1 });
    await pullOnce({ maxfile: 2 });
    expect(log.at(-1).message).toContain("ignores startfileid");
  });
});

describe("a group", () => {
  const member = (name, i, n = 3) => ({ name, extra: { group: { groupid: "../g", i, n } } });

  test("arrives only when it is whole, across pages", async () => {
    let seenAtFirstDelete = [];
    const { provider, out, pullOnce } = await setUp(
      [member("a", 1), { name: "alone" }, member("c", 3)],
      ({ call }) => {
        if (call === "DELETE /files/1")
          seenAtFirstDelete = readdirSync(out).filter((name) => name[0] !== ".");
      },
    );
    expect(reasons(await pullOnce())).toEqual(
      Array(2).fill(expect.stringContaining("its group ../g lacks number 2 of 3")),
    );
    expect(contentsOf(out)).toEqual(contents("alone"));
    provider.add({ name: "b", Extra: { Group: { groupid: "../g", I: 2, N: 3 } } });
    expect(await pullOnce({ maxfile: 1 })).toMatchObject({ received: 3, setAside: [] });
    expect([seenAtFirstDelete, contentsOf(out)]).toEqual([
      ["a", "alone", "b", "c"],
      contents("a", "alone", "b", "c"),
    ]);
  });

  test("is held back by one bad member, unless groups are ignored", async () => {
    const { provider, out, pullOnce } = await setUp([
      member("a", 1, 2),
      { ...member("b", 2, 2), size: 99 },
      member("c", 4),
    ]);
    expect([(await pullOnce()).setAside.length, provider.queue.size, contentsOf(out)]).toEqual([3, 3, {}]);
    await pullOnce({ groups: false });
    expect(contentsOf(out)).toEqual(contents("a", "c"));
  });

  test("that was half acknowledged is finished by the next run", async () => {
    const { provider, out, pullOnce } = await setUp(
      [member("a", 1, 2), member("b", 2, 2)],
      ({ call, count, response }) => {
        return call === "DELETE /files/2" && count === 1 && answer(response, 500);
      },
    );
    expect(await pullOnce({ retries: 0 })).toMatchObject({ received: 1, setAside: [{ name: "b" }] });
    expect(await pullOnce()).toMatchObject({ received: 1, setAside: [] });
    expect([provider.queue.size, contentsOf(out)]).toEqual([0, contents("a", "b")]);
  });

  test("is reported once when the wait is over, and still received when the rest comes", async () => {
    const { provider, log, keepPulling } = await setUp([member("a", 1, 2)]);
    const stop = keepPulling({ groupWait: 0.02 });
    await until(() => log.some(({ level }) => level === "error") && provider.count("GET /files") > 12);
    provider.add(member("b", 2, 2));
    await until(() => provider.queue.size === 0);
    await stop();
    expect(log.filter(({ level }) => level === "error")).toHaveLength(1);
  });
});

describe("polling", () => {
  test("slows down in three steps, and starts again after a file", async () => {
    const { provider, log, keepPulling } = await setUp([], ({ call, count }) => {
      if (call === "GET /files" && count === 9) provider.add({ name: "a" });
    });
    const waits = () => log.flatMap(({ message }) => /^next poll in (\S+)/.exec(message)?.[1] * 1000 || []);
    const stop = keepPulling({ pollShort: 0.001, pollMedium: 0.002, pollLong: 0.003 });
    await until(() => waits().length >= 12);
    await stop();
    expect(waits().slice(0, 12)).toEqual([1, 1, 1, 2, 2, 2, 3, 3, 1, 1, 1, 2]);
  });

  test.each([
    [3600, 1],
    [0, 3],
  ])("with a wait of %i s, fetches a file that is set aside %i times", async (asideWait, times) => {
    const { provider, keepPulling } = await setUp(
      named("a"),
      ({ call, count, response }) => call === "GET /files/1" && count < 3 && response.end(),
    );
    const stop = keepPulling({ retries: 0, asideWait });
    await until(() => provider.count("GET /files") > 8);
    await stop();
    expect(provider.count("GET /files/1")).toBe(times);
  });

  test("outlasts a provider that is down, and sets nothing aside for it", async () => {
    let dropped = 0;
    const { provider, log, keepPulling } = await setUp(named(..."abcdefgh"), ({ call, count, response }) => {
      if ((call === "GET /files" && count === 1) || dropped++ >= 40) return false;
      return response.destroy();
    });
    const stop = keepPulling({ retries: 0 });
    await until(() => provider.queue.size === 0);
    await stop();
    expect(log.filter(({ message }) => message.startsWith("set aside"))).toEqual([]);
  });
});

test("what is derived goes beside the original, and replaces nothing", async () => {
  const { site, provider, out, pullOnce } = await setUp(named("a", "again", "taken", "failing"));
  site.write("in/out/again.up", "CONTENT OF AGAIN");
  site.write("in/out/taken.up", "mine");
  const derive = async (path, folder) => {
    expect([...provider.queue.values()].map(({ entry }) => entry.name)).toContain(basename(path));
    writeFileSync(join(folder, `${basename(path)}.up`), readFileSync(path, "utf8").toUpperCase());
    if (path.endsWith("failing")) throw new Error("no good");
  };
  const { received, notDerived } = await pullOnce({ derive });
  expect([received, notDerived.map(({ name }) => name).sort()]).toEqual([4, ["failing", "taken"]]);
  expect(contentsOf(out)).toEqual({
    ...contents("a", "again", "taken", "failing"),
    "a.up": "CONTENT OF A",
    "again.up": "CONTENT OF AGAIN",
    "taken.up": "mine",
  });
});

describe("TLS", () => {
  test("refuses a provider that is not trusted, and says when our own certificate is the trouble", async () => {
    const { site, provider, log, pullOnce } = await setUp(named("a"));
    const ca = makeCertificate(site.path("other-ca"), { CN: "Other" }).files.cert;
    for (const trust of [{ ca }, { ca: undefined }])
      await expect(pullOnce({ ...trust, once: false })).rejects.toThrow("certificate is not trusted");
    await expect(pullOnce(site.client("old", undefined, { days: -1 }))).rejects.toThrow(
      "old.pem: the certificate expired on",
    );
    expect(provider.requests).toEqual([]);
    await pullOnce(site.client("soon", undefined, { days: 5 }));
    expect(log[0]).toMatchObject({ level: "warning", message: expect.stringContaining("expires on") });
  });

  test("can stop at 1.2, for a provider that asks for the certificate after the request", async () => {
    const seen = new Set();
    const renegotiate = async ({ incoming: { socket } }) => {
      if (!socket.getPeerCertificate().subject)
        await new Promise((resolve) => socket.renegotiate({ requestCert: true }, resolve));
      seen.add(`${socket.getProtocol()} ${socket.getPeerCertificate().subject.CN}`);
    };
    const { pullOnce } = await setUp(named("a"), renegotiate, {
      requestCert: false,
      secureOptions: constants.SSL_OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION,
    });
    expect([(await pullOnce({ tlsMax: "1.2" })).received, [...seen]]).toEqual([1, ["TLSv1.2 alice"]]);
  });
});

test("register takes each answer that providers give", async () => {
  const statuses = [200, 201, 204, 409, 503, 401];
  const { site, provider } = await setUp([], ({ count, response }) => answer(response, statuses[count - 1]));
  for (const alreadyRegistered of [false, false, false, true])
    expect(await register(provider.url, site.alice)).toMatchObject({ alreadyRegistered });
  await expect(register(provider.url, site.alice)).rejects.toThrow(
    "503 Service Unavailable [transaction id-5]. Agree on a time",
  );
  await expect(register(provider.url, site.alice)).rejects.toThrow("401 Unauthorized");
  expect(provider.requests).toEqual(Array(6).fill("PUT /register"));
});

test("wrong options are refused before anything is sent", async () => {
  const { site, provider, out, pullOnce } = await setUp([]);
  for (const url of [undefined, "", provider.url.replace("https", "http"), `${provider.url}?stream=prod`])
    await expect(pull(url, { ...site.alice, out })).rejects.toMatchObject({ code: "usage" });
  for (const options of [
    { parallel: 0 },
    { retries: 1.5 },
    { pollShort: 0 },
    { tags: { maxfile: "1" } },
    { onse: true },
  ])
    await expect(pullOnce(options)).rejects.toMatchObject({ code: "usage" });
  expect(provider.requests).toEqual([]);
});
