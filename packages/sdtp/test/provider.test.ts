import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { Agent } from "node:https";
import { text } from "node:stream/consumers";
import { connect } from "node:tls";
import { afterEach, expect, test, vi } from "vitest";
import { makeCertificate, revocationList } from "../../../test/support/certificates.ts";
import {
  ask,
  begin,
  checksumOf,
  makeSite,
  namesAt,
  queueAt,
  tlsOptions,
  UUID,
  until,
} from "../../../test/support/sdtp.ts";
import { stage, status } from "../dist/index.js";

afterEach(() => vi.useRealTimers());

const setClock = (time) => vi.useFakeTimers({ toFake: ["Date"], now: new Date(time) });
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

test("an entry has the ICD's fields, and its file is a copy", async () => {
  const site = makeSite();
  const { url } = await site.serve();
  expect(url).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/sdtp\/v1$/);
  expect(await queueAt(site.alice, url)).toEqual([]);
  const name = 'é "q" 😀;.gz';
  const now = Date.parse(inDays(0).slice(0, 10));
  setClock(now);
  await site.stage([name], { tags: { Version: "061", note: "a b&c" }, extra: { Format: ["x", 1] } });
  rmSync(site.path(name));
  expect(await queueAt(site.alice, url, "?note=a+b%26c")).toEqual([
    {
      fileid: 1,
      name,
      checksum: checksumOf(`content of ${name}`),
      size: Buffer.byteLength(`content of ${name}`),
      expires: new Date(now + 180 * 86_400_000).toISOString().slice(0, 10),
      tags: { Version: "061", note: "a b&c" },
      extra: { Format: ["x", 1] },
    },
  ]);
  const got = await ask(site.alice, "GET", `${url}/files/1`, { headers: { "Accept-Encoding": "gzip" } });
  expect([got.status, got.text, got.headers["content-encoding"]]).toEqual([
    200,
    `content of ${name}`,
    undefined,
  ]);
  expect(got.headers["content-disposition"]).toBe(
    "attachment; filename*=UTF-8''%C3%A9%20%22q%22%20%F0%9F%98%80%3B.gz",
  );
});

test("lists are first in, first out, filtered by tags and paged", async () => {
  const site = makeSite({ maxFiles: 4 });
  await site.stage(["z", "y"], { tags: { stream: "prod", ShortName: "A" } });
  await site.stage(["x"], { tags: { stream: "test", ShortName: "A" } });
  await site.stage(["w", "v"], { tags: { stream: "prod", ShortName: "B" } });
  const { url } = await site.serve();
  const expected = {
    "": "zyxw",
    "?": "zyxw",
    "?maxfile=2": "zy",
    "?maxfile=99": "zyxw",
    "?startfileid=2": "xwv",
    "?startfieldid=2&maxfile=1": "x",
    "?stream=prod&startfileid=1&maxfile=2": "yw",
    "?stream=prod&ShortName=A": "zy",
    "?stream=PROD": "",
    "?startfileid=5": "",
  };
  for (const [query, names] of Object.entries(expected))
    expect((await namesAt(site.alice, url, query)).join(""), query).toBe(names);
});

test("each subscriber has its own queue, tags and parameters", async () => {
  const site = makeSite({
    subscribers: [
      {
        name: "alice",
        dn: "CN=alice,O=Archive",
        tags: { stream: ["prod", "test"], date: "*" },
        checksum: "md5",
      },
      { name: "bob", dn: "CN=bob,O=Archive", tags: { stream: "prod" } },
    ],
  });
  await site.stage(["both"], { tags: { stream: "prod" } });
  await site.stage(["test"], { tags: { stream: "test", date: "today" } });
  await site.stage(["named"], { tags: { stream: "prod" }, subscribers: ["bob"] });
  await expect(site.stage(["none"])).rejects.toThrow(
    "alice takes only stream=prod or test; bob takes only stream=prod",
  );
  await expect(
    site.stage(["none"], { tags: { stream: "test" }, subscribers: ["alice", "bob"] }),
  ).rejects.toThrow("bob takes");
  await expect(site.stage(["none"], { subscribers: ["eve"] })).rejects.toThrow('no subscriber "eve"');
  const { url } = await site.serve();
  expect((await queueAt(site.alice, url)).map(({ checksum }) => checksum)).toEqual([
    checksumOf("content of both", "md5"),
    checksumOf("content of test", "md5"),
  ]);
  expect(await namesAt(site.alice, url, "?date=today")).toEqual(["test"]);
  for (const query of ["stream=test", "date=today"])
    expect((await ask(site.bob, "GET", `${url}/files?${query}`)).status).toBe(400);

  expect(await ask(site.bob, "GET", `${url}/files/2`)).toMatchObject({
    status: 404,
    text: expect.not.stringContaining("test"),
  });
  expect((await ask(site.bob, "DELETE", `${url}/files/1-2`)).status).toBe(204);
  expect([await namesAt(site.alice, url), await namesAt(site.bob, url)]).toEqual([
    ["both", "test"],
    ["named"],
  ]);
  expect((await ask(site.alice, "GET", `${url}/files/1`)).text).toBe("content of both");
});

test("DELETE is idempotent, frees the disk, and no id is used again", async () => {
  const site = makeSite();
  await site.stage(["a", "b", "c", "d"], { subscribers: ["alice"] });
  await stage(site.config, [site.write("mine")], { subscribers: ["alice"], inPlace: true });
  let provider = await site.serve();
  for (const ids of ["1", "1", "3-4", "3-4", "999"])
    expect((await ask(site.alice, "DELETE", `${provider.url}/files/${ids}`)).status).toBe(204);
  expect(await namesAt(site.alice, provider.url)).toEqual(["b", "mine"]);
  await ask(site.alice, "DELETE", `${provider.url}/files/1-999999999999999`);
  await provider.close();
  provider = await site.serve();
  expect([readdirSync(site.path("state/files")), readFileSync(site.path("mine"), "utf8")]).toEqual([
    [],
    "content of mine",
  ]);
  expect((await site.stage(["e"]))[0].fileid).toBe(6);
  site.configure({ firstFileId: 999_999_999_999_999 });
  await site.stage(["last"]);
  await expect(site.stage(["beyond"])).rejects.toThrow("ids of 15 digits are used up");
  expect((await queueAt(site.alice, provider.url)).map(({ fileid }) => fileid)).toEqual([
    6, 999_999_999_999_999,
  ]);
});

test("every answer has its status and an id of its own, which the log has too", async () => {
  const site = makeSite({ basePath: "/rivet/v1/" });
  await site.stage(["a"]);
  await stage(site.config, [site.write("empty", ""), site.write("gone")], { inPlace: true });
  rmSync(site.path("gone"));
  const { url } = await site.serve();
  const expected = {
    "GET //files": 200,
    "GET /files/": 200,
    "HEAD /files": 200,
    "HEAD /files/1": 200,
    "GET /files/1": 200,
    "GET /files/2": 200,
    "GET /files/3": 503,
    "GET /files?maxfile=0": 400,
    "GET /files?maxfile=1e3": 400,
    "GET /files?startfileid=-1": 400,
    "GET /files?stream=a&stream=b": 400,
    "GET /files?stream=%00": 400,
    "POST /files": 400,
    "DELETE /files": 400,
    "GET /register": 400,
    "DELETE /files/2-1": 400,
    "GET /files/9": 404,
    "GET /files/0": 404,
    "GET /files/1-2": 404,
    "GET /files/1.0": 404,
    "GET /files/%zz": 404,
    "GET /files/1000000000000001": 404,
    "DELETE /files/abc": 404,
    "DELETE /files/1-": 404,
    "GET /other": 404,
    "PUT /register": 503,
    "DELETE /files/1": 204,
  };
  const ids = new Set();
  for (const [call, code] of Object.entries(expected)) {
    const [method, path] = call.split(" ");
    const answer = await ask(site.alice, method, url + path);
    expect([call, answer.status, answer.headers["sdtp-transactionid"]]).toEqual([
      call,
      code,
      expect.stringMatching(UUID),
    ]);
    expect(answer.text).not.toContain(site.path());
    ids.add(answer.headers["sdtp-transactionid"]);
  }
  await until(() => site.log.length >= ids.size);
  expect(site.log.map(({ transaction }) => transaction).sort()).toEqual([...ids].sort());
  expect(site.log.filter(({ message }) => message.includes("cut off"))).toEqual([]);

  for (const raw of [
    "nonsense\r\n\r\n",
    "GET /rivet/v1/files HTTP/1.1\r\nHost: [\r\nConnection: close\r\n\r\n",
  ]) {
    const socket = connect({ host: "127.0.0.1", port: new URL(url).port, ...tlsOptions(site.alice) });
    socket.write(raw);
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*SDTP-TransactionID: \w{8}-/s);
  }
});

test.each(["TLSv1.2", "TLSv1.3"])(
  "only a valid certificate of a subscriber gets anything, by %s",
  async (maxVersion) => {
    const site = makeSite({ crl: "revoked.pem" });
    const subject = { O: "Archive", CN: "alice" };
    const ca = site.path("ca.pem");
    const revoked = site.issue("revoked-alice", subject);
    site.write("revoked.pem", revocationList(site.authority, revoked));
    const impostor = makeCertificate(site.path("other-ca"), { CN: "Test authority" });
    const clients = [
      [401, "no client certificate", { ca }],
      [401, "not accepted", site.client("foreign", subject, { issuer: impostor })],
      [401, "not accepted", { ...makeCertificate(site.path("self"), subject).files, ca }],
      [401, "CERT_HAS_EXPIRED", site.client("expired", subject, { days: -1 })],
      [401, "CERT_REVOKED", { ...revoked.files, ca }],
      [403, "CN=eve,O=Archive is not a subscriber", site.client("eve")],
      [403, "not a subscriber", site.client("comma", { O: "Archive,CN=alice" })],
      [403, "not a subscriber", site.client("line", { O: "Archive\nCN=alice" })],
    ];
    await site.stage(["secret"]);
    const { url } = await site.serve();
    for (const [code, reason, client] of clients) {
      // The agent resumes the session of its first connection.
      const agent = new Agent();
      for (const [method, path] of [
        ["GET", "/files"],
        ["GET", "/files/1"],
        ["DELETE", "/files/1"],
      ]) {
        const { status, text, headers } = await ask(client, method, url + path, { maxVersion, agent });
        expect([status, JSON.parse(text)]).toEqual([code, { error: expect.stringContaining(reason) }]);
        expect(headers["sdtp-transactionid"]).toMatch(UUID);
      }
    }
    const agent = new Agent();
    for (const _ of [1, 2, 3])
      expect((await ask(site.alice, "GET", `${url}/files/1`, { maxVersion, agent })).text).toBe(
        "content of secret",
      );
    setClock(inDays(366));
    expect((await ask(site.alice, "GET", `${url}/files`, { maxVersion, agent })).status).toBe(401);
  },
);

test("too many downloads at once get 429, for that subscriber alone and until one ends", async () => {
  const site = makeSite({ maxDownloads: 1 });
  truncateSync(site.write("large"), 64 << 20);
  await stage(site.config, [site.path("large"), site.write("small")], { inPlace: true });
  const { url } = await site.serve();
  const unread = await begin(site.alice, "GET", `${url}/files/1`);
  expect(await ask(site.alice, "GET", `${url}/files/2`)).toMatchObject({
    status: 429,
    headers: { "retry-after": "1" },
  });
  expect((await ask(site.bob, "GET", `${url}/files/2`)).status).toBe(200);
  unread.destroy();
  await until(async () => (await ask(site.alice, "GET", `${url}/files/2`)).status === 200);

  const shrinking = await begin(site.alice, "GET", `${url}/files/1`);
  truncateSync(site.path("large"), 1);
  await expect(once(shrinking.resume(), "end")).rejects.toThrow("aborted");
  await until(() => site.log.some(({ message }) => message.includes("shrank")));
});

test("too many requests in a second get 429", async () => {
  const site = makeSite({ maxRequestsPerSecond: 2 });
  const { url } = await site.serve();
  vi.useFakeTimers({ toFake: ["performance"] });
  const next = async () => (await ask(site.alice, "GET", `${url}/files`)).status;
  expect([await next(), await next(), await next()]).toEqual([200, 200, 429]);
  vi.advanceTimersByTime(1000);
  expect(await next()).toBe(200);
});

test("an entry lasts to the end of its day in UTC", async () => {
  const site = makeSite({ expiryDays: 1 });
  const [today, tomorrow, after] = [0, 1, 2].map((days) => Date.parse(inDays(days).slice(0, 10)));
  setClock(today);
  await site.stage(["short"], { subscribers: ["alice"] });
  await site.stage(["long"], { expiryDays: 2 });
  const provider = await site.serve();
  setClock(tomorrow + 86_399_999);
  expect(await namesAt(site.alice, provider.url)).toEqual(["short", "long"]);
  setClock(after);
  expect(await namesAt(site.alice, provider.url)).toEqual(["long"]);
  expect((await ask(site.alice, "GET", `${provider.url}/files/1`)).status).toBe(404);
  await provider.close();
  await site.serve();
  expect(readdirSync(site.path("state/files"))).toEqual(["2"]);
  expect(site.log).toContainEqual(
    expect.objectContaining({
      level: "warning",
      message: "file 1 (short) expired before alice acknowledged it",
    }),
  );
});

test("a certificate can be registered within the window, and gets files only once it is accepted", async () => {
  const site = makeSite({ register: { from: inDays(1), until: inDays(2), status: 201 } });
  const [before, during, after] = [0.5, 1.5, 2.5].map(inDays);
  const carol = site.client("carol", { C: "US", O: "Météo, Inc.", CN: "carol" });
  const first = await site.serve();
  const put = async (client, time) => {
    setClock(time);
    return (await ask(client, "PUT", `${first.url}/register`)).status;
  };
  expect([await put(carol, before), await put(carol, after), await put({ ca: carol.ca }, during)]).toEqual([
    503, 503, 401,
  ]);
  expect((await status(site.config)).registrations).toEqual([]);
  expect([await put(carol, during), await put(carol, during)]).toEqual([201, 201]);
  expect((await ask(carol, "GET", `${first.url}/files`)).status).toBe(403);
  const { registrations } = await status(site.config);
  expect(registrations).toEqual([
    { dn: "CN=carol,O=Météo\\, Inc.,C=US", time: during, fingerprint: expect.any(String) },
  ]);

  await first.close();
  site.configure({ subscribers: [{ name: "carol", dn: ["CN=old", registrations[0].dn] }] });
  await site.stage(["welcome"]);
  expect(await namesAt(carol, (await site.serve()).url)).toEqual(["welcome"]);
  expect(await status(site.config)).toMatchObject({
    queues: [{ subscriber: "carol", files: 1, bytes: 18, oldest: during }],
    registrations: [{ subscriber: "carol" }],
  });
});
