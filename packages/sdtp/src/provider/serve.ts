import { once } from "node:events";
import { createServer, type Server } from "node:https";
import { type AddressInfo, isIPv6, type Socket } from "node:net";
import { DamagedInputError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import * as z from "zod/mini";
import { callback, checkUsage } from "../checking.ts";
import { loadCredentials, readPem } from "../credentials.ts";
import { makeFolder } from "../disk.ts";
import { type Log, type LogEntry, logTo, messageOf } from "../log.ts";
import { SharedDatabase } from "../store/database.ts";
import { sleep, unlimited } from "../tasks.ts";
import { loadSettings, type Settings } from "./config.ts";
import { Housekeeper } from "./housekeeping.ts";
import { identify } from "./identity.ts";
import type { ProviderConfig } from "./options.ts";
import { OutgoingWatcher } from "./outgoing.ts";
import { createListener } from "./routes.ts";
import { refuseMalformed } from "./transactions.ts";

/** The options of `serve`. */
export interface ServeOptions {
  readonly onLog?: (entry: LogEntry) => void;
}

/** A running server. */
export interface Provider {
  /** The base URL, with the port that it listens on. */
  readonly url: string;
  /** Cuts off the downloads under way. Their files stay queued. */
  close(): Promise<void>;
}

/** A subscriber that has vanished gives its download slot back after this. */
const IDLE_MILLISECONDS = 120_000;
const RETRY_SECONDS = 10;

/** node:tls reads only the first list of a file, so they are handed over one by one. */
async function readRevocations(file: string): Promise<string[]> {
  const lists = (await readPem(file)).match(/-----BEGIN X509 CRL-----.*?-----END X509 CRL-----/gs);
  if (!lists) throw new DamagedInputError("it holds no revocation list in PEM form", { file });
  return lists;
}

async function createTlsServer(settings: Settings, log: Log): Promise<Server> {
  const server = createServer({
    ...(await loadCredentials(settings, log)),
    crl: settings.crl && (await readRevocations(settings.crl)),
    minVersion: "TLSv1.2",
    requestCert: true,
    rejectUnauthorized: false,
    requireHostHeader: false,
  });
  server.on("secureConnection", identify);
  server.on("clientError", (error, socket) => refuseMalformed(error, socket, log));
  return server.setTimeout(IDLE_MILLISECONDS);
}

/** `chore` returns the seconds to wait before it is done again. A failure is logged, and does not end the provider. */
async function repeat(chore: () => Promise<number>, signal: AbortSignal, log: Log): Promise<void> {
  while (!signal.aborted) {
    const seconds = await chore().catch((error: unknown) => {
      if (!signal.aborted) log("error", messageOf(error));
      return RETRY_SECONDS;
    });
    await sleep(seconds, signal).catch(() => {});
  }
}

/** Starts a provider, and resolves once it listens. */
export async function serve(
  config: string | URL | ProviderConfig,
  options: ServeOptions = {},
): Promise<Provider> {
  checkUsage(z.strictObject({ onLog: callback }), options);
  const log = logTo(options.onLog);
  const settings = await loadSettings(config);
  const { host, port, basePath, outgoing, firstFileId } = settings;
  const server = await attempt("set up TLS", settings.file ?? settings.cert, createTlsServer(settings, log));
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) =>
    sockets.add(socket.once("close", () => sockets.delete(socket))),
  );

  const store = await SharedDatabase.open(settings.state);
  const housekeeper = new Housekeeper(store, log);
  try {
    for (const { folder } of outgoing) await makeFolder(folder);
    await housekeeper.tidy();
    const listener = await createListener(settings, store, log);
    server.on("request", listener).on("checkExpectation", listener);
    await attempt("listen", `${host}:${port}`, once(server.listen(port, host), "listening"));
  } catch (error) {
    await store.close();
    throw error;
  }
  server.on("error", (error) => log("error", messageOf(error)));

  const stop = new AbortController();
  const signal = unlimited(stop.signal);
  const watchers = outgoing.map((folder) => new OutgoingWatcher(folder, store, firstFileId, log));
  const chores = [() => housekeeper.tidy(), ...watchers.map((watcher) => () => watcher.look(signal))];
  const running = chores.map((chore) => repeat(chore, signal, log));
  const close = async (): Promise<void> => {
    stop.abort();
    const closed = new Promise((resolve) => server.close(resolve));
    for (const socket of sockets) socket.destroy();
    await Promise.all([closed, ...running]);
    await store.close();
  };
  let closing: Promise<void> | undefined;
  return {
    url: `https://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}${basePath}`,
    close: () => (closing ??= close()),
  };
}
