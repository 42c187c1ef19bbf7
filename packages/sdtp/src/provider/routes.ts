// The requests of section 3 of the ICD.
import type { IncomingMessage, ServerResponse } from "node:http";
import { resolve } from "node:path";
import type { TLSSocket } from "node:tls";
import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import { type Log, messageOf } from "../log.ts";
import type { SharedDatabase } from "../store/database.ts";
import { acknowledge, findFile, listFiles } from "../store/queues.ts";
import { Allowance } from "./allowance.ts";
import type { Settings } from "./config.ts";
import { authenticate, type Identity } from "./identity.ts";
import { Refusal } from "./refusal.ts";
import { parseId, parseIdRange, parseQuery } from "./requests.ts";
import { sendFile } from "./send-file.ts";
import { beginTransaction, noteOn } from "./transactions.ts";

interface Environment {
  readonly Bindings: HttpBindings;
  readonly Variables: { identity: Identity };
}

type Exchange = Context<Environment>;

type Listener = (request: IncomingMessage, response: ServerResponse) => void;

function refuse(error: Error, context: Exchange): Response {
  noteOn(context.env.outgoing, { outcome: messageOf(error) });
  // Our own troubles, with their paths, are for the log alone.
  if (!(error instanceof Refusal)) return context.json({ error: "the provider cannot do that now" }, 503);
  return context.json(
    { error: error.message },
    error.status,
    error.status === 429 ? { "Retry-After": "1" } : {},
  );
}

export async function createListener(settings: Settings, store: SharedDatabase, log: Log): Promise<Listener> {
  const [{ Hono }, { getRequestListener }, { RESPONSE_ALREADY_SENT }] = await Promise.all([
    import("hono"),
    import("@hono/node-server"),
    import("@hono/node-server/utils/response"),
  ]);
  const allowances = new Map(
    settings.subscribers.map((subscriber) => [subscriber, new Allowance(subscriber)]),
  );

  function admit(context: Exchange): Allowance {
    const { dn, key } = context.var.identity;
    const subscriber = settings.subscribersByDn.get(key);
    const allowance = subscriber && allowances.get(subscriber);
    if (!allowance) throw new Refusal(403, `${dn} is not a subscriber`);
    noteOn(context.env.outgoing, { who: subscriber.name });
    allowance.countRequest();
    return allowance;
  }

  // A real client sends //files if its base URL ends in a slash.
  const getPath = ({ url }: Request): string =>
    new URL(url).pathname.replace(/\/+/g, "/").replace(/(.)\/$/, "$1");
  const app = new Hono<Environment>({ getPath });
  const [files, file, register] = ["/files", "/files/:id", "/register"].map(
    (path) => settings.basePath + path,
  );

  app.use(async (context, next) => {
    const identity = authenticate(context.env.incoming.socket as TLSSocket);
    noteOn(context.env.outgoing, { who: identity.dn });
    context.set("identity", identity);
    await next();
  });

  app.get(files, async (context) => {
    const { subscriber } = admit(context);
    const query = parseQuery(new URL(context.req.url).searchParams, subscriber);
    const { count, json } = await store.transaction((db) => listFiles(db, subscriber.name, query));
    noteOn(context.env.outgoing, { outcome: `${count} listed` });
    return context.body(json, 200, {
      "Content-Type": "application/json",
      "Content-Length": String(json.length),
    });
  });

  app.get(file, async (context) => {
    const allowance = admit(context);
    const fileid = parseId(context.req.param("id") ?? "");
    const found = await store.transaction((db) => findFile(db, allowance.subscriber.name, fileid));
    if (!found) throw new Refusal(404, `file ${fileid} is not in your queue`);
    noteOn(context.env.outgoing, { fileid, outcome: found.name });
    const path = resolve(store.folder, found.path);
    await sendFile({ ...found, path }, context.env.outgoing, allowance);
    return RESPONSE_ALREADY_SENT;
  });

  app.delete(file, async (context) => {
    const { subscriber } = admit(context);
    const [first, last] = parseIdRange(context.req.param("id") ?? "");
    const count = await store.transaction((db) => acknowledge(db, subscriber.name, first, last));
    noteOn(context.env.outgoing, {
      fileid: first === last ? first : undefined,
      outcome: `${count} acknowledged`,
    });
    return context.body(null, 204);
  });

  app.put(register, async (context) => {
    const [window, now] = [settings.register, new Date()];
    if (!window || now.getTime() < window.from || now.getTime() >= window.until)
      throw new Refusal(503, "registration is closed");
    const { dn, fingerprint } = context.var.identity;
    const sql = "INSERT OR IGNORE INTO registrations VALUES (?, ?, ?)";
    await store.transaction((db) => db.run(sql, [fingerprint, dn, now.toISOString()]));
    noteOn(context.env.outgoing, { outcome: "registered" });
    return context.body(null, window.status);
  });

  for (const path of [files, file, register]) {
    app.all(path, (context) =>
      refuse(new Refusal(400, `${context.req.method} is not allowed here`), context),
    );
  }
  app.notFound((context) =>
    refuse(new Refusal(404, `there is no such resource; the file list is ${files}`), context),
  );
  app.onError((error, context) => {
    if (!context.env.outgoing.headersSent) return refuse(error, context);
    noteOn(context.env.outgoing.destroy(), { outcome: messageOf(error) });
    return RESPONSE_ALREADY_SENT;
  });

  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false, hostname: "localhost" });
  return (request, response) => {
    beginTransaction(request, response, log);
    listener(request, response).catch(() => response.destroy());
  };
}
