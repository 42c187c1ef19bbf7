// Makes X.509 certificates with Node alone, so that the SDTP tests need no OpenSSL.
import { generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { writeFileSync } from "node:fs";

const DAY = 86_400_000;
const OIDS = { CN: "550403", C: "550406", O: "55040a", OU: "55040b" };

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(6, Buffer.from(hex, "hex"));
const time = (days) =>
  der(0x17, new Date(Date.now() + days * DAY).toISOString().replace(/^\d\d|[-:T]|\.\d+/g, ""));
const extension = (id, value) => sequence(oid(id), der(4, value));
const ECDSA_SHA256 = sequence(oid("2a8648ce3d040302"));

function signed(label, content, privateKey) {
  const whole = sequence(content, ECDSA_SHA256, der(3, [0], sign("sha256", content, privateKey)));
  return `-----BEGIN ${label}-----\n${whole.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}

/** Writes STEM.pem and STEM.key. Without an issuer it is an authority. `days` is when it expires. */
export function makeCertificate(stem, subject, { issuer, days = 365, isServer = false } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const parts = Object.entries(subject).map(([type, value]) =>
    der(0x31, sequence(oid(OIDS[type]), der(0x0c, value))),
  );
  const name = sequence(...parts);
  const serial = der(2, [1], randomBytes(8));
  const extensions = [
    extension("551d13", issuer ? sequence() : sequence(der(1, [255]))),
    ...(isServer ? [extension("551d11", sequence(der(0x82, "localhost"), der(0x87, [127, 0, 0, 1])))] : []),
  ];
  const content = sequence(
    der(0xa0, der(2, [2])),
    serial,
    ECDSA_SHA256,
    issuer?.name ?? name,
    sequence(time(-30), time(days)),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(...extensions)),
  );
  const files = { cert: `${stem}.pem`, key: `${stem}.key` };
  writeFileSync(files.cert, signed("CERTIFICATE", content, issuer?.privateKey ?? privateKey));
  writeFileSync(files.key, privateKey.export({ type: "pkcs8", format: "pem" }));
  return { files, name, serial, privateKey };
}

export function revocationList(authority, revoked) {
  const entries = sequence(sequence(revoked.serial, time(-1)));
  const content = sequence(der(2, [1]), ECDSA_SHA256, authority.name, time(-1), time(30), entries);
  return signed("X509 CRL", content, authority.privateKey);
}
