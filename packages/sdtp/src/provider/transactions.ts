// Gives every response its SDTP-TransactionID, and a line in the log.
import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { codeOf } from "../disk.ts";
import type { Log } from "../log.ts";
import { TRANSACTION_HEADER } from "../protocol/file-entry.ts";

interface Notes {
  readonly who?: string;
  readonly outcome?: string;
  readonly fileid?: number;
}

const notes = new WeakMap<ServerResponse, Notes>();
const latest = new WeakMap<Duplex, ServerResponse>();

export function noteOn(response: ServerResponse, more: Notes): void {
  notes.set(response, { ...notes.get(response), ...more });
}

export function beginTransaction(request: IncomingMessage, response: ServerResponse, log: Log): void {
  const transaction = randomUUID();
  const address = request.socket.remoteAddress;
  latest.set(request.socket, response);
  response.setHeader(TRANSACTION_HEADER, transaction);
  response.once("close", () => {
    const { who = address, outcome, fileid } = notes.get(response) ?? {};
    const { statusCode, writableEnded } = response;
    const level = statusCode >= 500 ? "error" : statusCode >= 400 || !writableEnded ? "warning" : "info";
    const parts = [
      who,
      request.method,
      request.url,
      writableEnded ? statusCode : "cut off",
      outcome && `(${outcome})`,
    ];
    log(level, parts.filter(Boolean).join(" "), { transaction, fileid });
  });
}

/** Answers what is not even HTTP, as Node would, but with an id. */
export function refuseMalformed(error: Error, socket: Duplex, log: Log): void {
  const code = codeOf(error);
  if (!code?.startsWith("HPE_") || !socket.writable || latest.get(socket)?.writableEnded === false) {
    if (code?.startsWith("ERR_SSL_")) log("warning", `a TLS connection failed (${code})`);
    socket.destroy();
    return;
  }
  const transaction = randomUUID();
  const headers = `${TRANSACTION_HEADER}: ${transaction}\r\nConnection: close\r\nContent-Length: 0`;
  socket.end(`HTTP/1.1 400 Bad Request\r\n${headers}\r\n\r\n`, () => socket.destroy());
  log("warning", `a malformed request 400 (${code})`, { transaction });
}
