// Section 3.1 of the ICD. The handshake lets everyone in, so that a bad certificate can be answered with 401.
import type { TLSSocket } from "node:tls";
import { keyOfName, toRfc4514 } from "./distinguished-name.ts";
import { Refusal } from "./refusal.ts";

export interface Identity {
  readonly dn: string;
  readonly key: string;
  readonly fingerprint: string;
  readonly validUntil: number;
}

/** Or why there is none. */
const identities = new WeakMap<TLSSocket, Identity | string>();

function readIdentity(socket: TLSSocket): Identity | string {
  // Checked first: a resumed session that never had a certificate can count as authorized.
  const certificate = socket.getPeerX509Certificate();
  if (!certificate) return "no client certificate was presented";
  if (!socket.authorized) return `the client certificate is not accepted (${socket.authorizationError})`;
  const dn = toRfc4514(certificate.subject ?? "");
  const key = keyOfName(dn);
  if (!key) return "the client certificate has no distinguished name";
  return { dn, key, fingerprint: certificate.fingerprint256, validUntil: Date.parse(certificate.validTo) };
}

/** For the end of the handshake. Reading the certificate then also clears an error that would break TLS 1.2. */
export function identify(socket: TLSSocket): void {
  // Otherwise a connection could change its certificate after we have checked it.
  socket.disableRenegotiation();
  identities.set(socket, readIdentity(socket));
}

export function authenticate(socket: TLSSocket): Identity {
  const identity = identities.get(socket) ?? "the handshake is not complete";
  if (typeof identity === "string") throw new Refusal(401, identity);
  // A connection, or a resumed session, can outlive its certificate.
  if (Date.now() > identity.validUntil)
    throw new Refusal(401, "the client certificate is not accepted (CERT_HAS_EXPIRED)");
  return identity;
}
