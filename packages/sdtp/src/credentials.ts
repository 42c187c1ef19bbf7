// Loading certificates and keys, with errors that name the file at fault.
import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { DamagedInputError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import { decodeText } from "./checking.ts";
import { type Log, messageOf } from "./log.ts";

interface CredentialFiles {
  readonly cert: string;
  readonly key: string;
  readonly ca?: string;
  readonly passphraseFile?: string;
}

/** In PEM, as node:tls takes them. */
export interface Credentials {
  readonly cert: string;
  readonly key: string;
  readonly ca: string | undefined;
}

export const DAY = 86_400_000;
const WARNING_DAYS = 30;

/** Bytes that are not text, such as DER, are left for the parser to refuse. */
export async function readPem(file: string): Promise<string> {
  const bytes = await attempt("read", file, readFile(file));
  try {
    return decodeText(bytes, file);
  } catch {
    return "";
  }
}

function firstCertificate(pem: string, file: string): X509Certificate {
  try {
    return new X509Certificate(pem);
  } catch (cause) {
    throw new DamagedInputError("it holds no certificate in PEM form", { file, cause });
  }
}

async function readKey({ key: file, passphraseFile }: CredentialFiles): Promise<KeyObject> {
  const key = await readPem(file);
  const passphrase = passphraseFile ? (await readPem(passphraseFile)).split(/\r?\n/)[0] : "";
  try {
    return createPrivateKey({ key, passphrase });
  } catch (cause) {
    const reason = key.includes("ENCRYPTED")
      ? `the key is encrypted, and ${passphraseFile ? "the passphrase is wrong" : "no passphrase file is given"}`
      : "it holds no private key in PEM form";
    throw new DamagedInputError(reason, { file, cause });
  }
}

export async function loadCredentials(files: CredentialFiles, log: Log): Promise<Credentials> {
  const file = files.cert;
  const cert = await readPem(file);
  const certificate = firstCertificate(cert, file);
  const key = await readKey(files);
  if (!certificate.checkPrivateKey(key))
    throw new DamagedInputError(`it is not the key of the certificate ${file}`, { file: files.key });
  const end = new Date(certificate.validTo);
  const daysLeft = (end.getTime() - Date.now()) / DAY;
  if (daysLeft < 0)
    throw new DamagedInputError(`the certificate expired on ${end.toISOString()}`, {
      file,
      hint: "Renew it.",
    });
  if (daysLeft < WARNING_DAYS) log("warning", `${file}: the certificate expires on ${end.toISOString()}`);
  let ca: string | undefined;
  if (files.ca !== undefined) {
    ca = await readPem(files.ca);
    firstCertificate(ca, files.ca);
  }
  const credentials = { cert, key: String(key.export({ type: "pkcs8", format: "pem" })), ca };
  try {
    createSecureContext(credentials);
  } catch (cause) {
    throw new DamagedInputError(`TLS cannot use it: ${messageOf(cause)}`, { file, cause });
  }
  return credentials;
}
