import { createPrivateKey } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeSite } from "../../../test/support/sdtp.ts";
import { serve, status } from "../dist/index.js";
import { loadSettings } from "../dist/provider/config.js";
import { keyOfName } from "../dist/provider/distinguished-name.js";

const alice = { name: "alice", dn: "CN=alice" };

test.each([
  [{ prot: 1 }, 'provider.json: unknown setting "prot"'],
  [{ port: "8443" }, "port: expected a number"],
  [{ port: 70_000 }, "port: expected at most 65535"],
  [{ state: undefined }, "state: it is missing"],
  [{ checksum: "crc" }, 'checksum: expected "md5" or "sha256"'],
  [{ basePath: "/:any" }, "basePath: expected a path"],
  [{ register: { until: "2030-01-01T00:00:00" } }, "register.until: expected a time with its zone"],
  [{ register: { from: "2030-01-02T00:00:00Z", until: "2030-01-01T00:00:00Z" } }, "it ends before it starts"],
  [{ subscribers: [{ name: "a", dn: "alice" }] }, "subscribers[0].dn[0]: expected a distinguished name"],
  [{ subscribers: [{ ...alice, tags: { Version: 61 } }] }, "tags.Version[0]: expected text in quotes"],
  [{ subscribers: [{ ...alice, tags: { maxfile: "1" } }] }, "it is a paging parameter"],
  [{ subscribers: [{ ...alice, tags: JSON.parse('{"__proto__": "x"}') }] }, "__proto__ cannot be a tag"],
  [{ subscribers: [alice, { name: "alice", dn: "CN=b" }] }, 'subscribers[1]: the name "alice" is taken'],
  [{ subscribers: [alice, { name: "b", dn: "/CN=alice" }] }, 'its dn is also that of "alice"'],
  [{ subscribers: [{ ...alice, tags: { stream: "prod " } }] }, "it starts or ends with a space"],
  [{ register: { until: "2030-02-30T00:00:00Z" } }, "register.until: expected a time"],
  [{ outgoing: [{ folder: "state/files" }] }, "the state folder cannot be watched"],
  [{ outgoing: [{ folder: "." }] }, "holds the provider's key"],
  [{ outgoing: [{ folder: "o", subscribers: ["eve"] }] }, 'outgoing[0]: there is no subscriber "eve"'],
  [{ cert: "absent.pem" }, "absent.pem: cannot read: no such file"],
  [{ ca: "provider.key" }, "provider.key: it holds no certificate"],
  [{ key: "provider.pem" }, "provider.pem: it holds no private key"],
  [{ key: "alice.key" }, "alice.key: it is not the key of the certificate"],
  [{ crl: "ca.pem" }, "ca.pem: it holds no revocation list"],
])("%j is refused", async (settings, message) => {
  await expect(serve(makeSite(settings).config)).rejects.toThrow(message);
});

test("a configuration is read as Windows saves it, and a mistake is given its line", async () => {
  const site = makeSite({ subscribers: [{ name: "Météo", dn: "CN=m" }] });
  const text = readFileSync(site.config, "utf8");
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const bytes of [`\ufeff${text}\r\n`, utf16, Buffer.from(utf16).swap16()])
    expect((await status(site.write("other.json", bytes))).queues[0].subscriber).toBe("Météo");
  await expect(status(site.write("other.json", Buffer.from(text, "latin1")))).rejects.toThrow("not UTF-8");
  await expect(status(site.write("other.json", '{\n"port": 1,\n}'))).rejects.toThrow(
    "other.json: line 3: it is not valid JSON",
  );
});

test("a time may be written in the usual ways", async () => {
  const site = makeSite();
  for (const until of [
    "2030-01-31 17:00:00Z",
    "2030-01-31T17:00Z",
    "2030-01-31 18:30:00 +0130",
    "2030-01-31T12:00:00.000-05",
  ]) {
    site.configure({ register: { until } });
    expect((await loadSettings(site.config)).register.until).toBe(Date.UTC(2030, 0, 31, 17));
  }
});

test("an encrypted key needs its passphrase, and a port in use is named", async () => {
  const site = makeSite({ key: "locked.key" });
  const key = createPrivateKey(readFileSync(site.path("provider.key")));
  site.write(
    "locked.key",
    key.export({ type: "pkcs8", format: "pem", cipher: "aes-128-cbc", passphrase: "open up" }),
  );
  await expect(site.serve()).rejects.toThrow("the key is encrypted");
  const passphraseFile = site.write("passphrase", "open up\r\n");
  site.configure({ passphraseFile });
  const port = Number(new URL((await site.serve()).url).port);
  site.configure({ passphraseFile, port });
  await expect(site.serve()).rejects.toThrow(`127.0.0.1:${port}: cannot listen: address already in use`);
});

test("a distinguished name is the same in the spellings of OpenSSL, Node and RFC 4514", () => {
  const spellings = [
    "CN=host/a,O=Météo\\, Inc.,C=US",
    "subject=CN=host/a,O=M\\C3\\A9t\\C3\\A9o\\, Inc.,C=US",
    'subject=C = US, O = "M\\C3\\A9t\\C3\\A9o, Inc.", CN = host/a',
    "/C=US/O=M\\xC3\\xA9t\\xC3\\xA9o, Inc./CN=host\\/a",
    "/C=US/O=Météo, Inc./CN=host/a",
    "c=US\no=Météo\\, Inc.\ncn=host/a",
  ];
  expect([...new Set(spellings.map(keyOfName))]).toEqual(['[["C=US"],["O=Météo, Inc."],["CN=host/a"]]']);
  const different = [
    "CN=a,O=b",
    "CN=A,O=b",
    "CN=a+O=b",
    "CN=a\\,O=b",
    "CN=a\\ ,O=b",
    "CN=a",
    "CN=a,O=b,C=US",
  ];
  expect(new Set(different.map(keyOfName)).size).toBe(different.length);
  expect(keyOfName("CN=a + O=b")).toBe(keyOfName("O=b+CN=a"));
});
