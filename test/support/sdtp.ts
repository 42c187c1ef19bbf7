// A provider's folder with its certificates, and the means to talk to it. Everything is on loopback.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:https";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { serve, stage } from "../../packages/sdtp/dist/index.js";
import { makeCertificate } from "./certificates.ts";
import { CLI, scratch } from "./tools.ts";

export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export const checksumOf = (content, algorithm = "sha256") =>
  `${algorithm}:${createHash(algorithm).update(content).digest("hex")}`;

/** Waits for something to come true, however busy the machine is. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

export const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]));

export function makeSite(settings = {}) {
  const path = scratch(onTestFinished);
  const authority = makeCertificate(path("ca"), { CN: "Test authority" });
  const issue = (name, subject = { O: "Archive", CN: name }, options = {}) =>
    makeCertificate(path(name), subject, { issuer: authority, ...options });
  const client = (...args) => ({ ...issue(...args).files, ca: path("ca.pem") });
  issue("provider", { CN: "localhost" }, { isServer: true });
  const config = path("provider.json");
  const configure = (more) => {
    const subscribers = ["alice", "bob"].map((name) => ({ name, dn: `CN=${name},O=Archive` }));
    const files = { cert: "provider.pem", key: "provider.key", ca: "ca.pem", state: "state" };
    writeFileSync(config, JSON.stringify({ port: 0, ...files, subscribers, ...settings, ...more }));
  };
  configure();
  const write = (name, content = `content of ${name}`) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  };
  const log = [];
  return {
    ...{ path, authority, issue, client, config, configure, write, log },
    alice: client("alice"),
    bob: client("bob"),
    stage: (names, options) =>
      stage(
        config,
        names.map((name) => write(name)),
        options,
      ),
    async serve() {
      const provider = await serve(config, { onLog: (entry) => log.push(entry) });
      onTestFinished(provider.close);
      return provider;
    },
  };
}

export const tlsOptions = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, file]) => [name, readFileSync(file)]));

/** One request by node:https, with none of our subscriber's code. Resolves with the headers. */
export async function begin(files, method, url, options = {}) {
  const [response] = await once(
    request(url, { method, agent: false, ...tlsOptions(files), ...options }).end(),
    "response",
  );
  return response;
}

export async function ask(...args) {
  const response = await begin(...args);
  return { status: response.statusCode, headers: response.headers, text: String(await buffer(response)) };
}

export const queueAt = async (files, url, query = "") =>
  JSON.parse((await ask(files, "GET", `${url}/files${query}`)).text).files;

export const namesAt = async (...args) => (await queueAt(...args)).map(({ name }) => name);

/**
 * Another implementation of a provider, whose faults a test chooses. `intercept` returns true if it has answered.
 * Each file is its entry's members and its `content`.
 */
export async function mockProvider(site, files, intercept = () => false, tls = {}) {
  const queue = new Map();
  let lastId = 0;
  const add = ({ name, content = `content of ${name}`, ...rest }) => {
    const entry = {
      fileid: ++lastId,
      name,
      checksum: checksumOf(content),
      size: Buffer.byteLength(content),
      ...rest,
    };
    queue.set(lastId, { entry, content });
  };
  files.forEach(add);
  const requests = [];
  const credentials = tlsOptions({
    cert: site.path("provider.pem"),
    key: site.path("provider.key"),
    ca: site.path("ca.pem"),
  });
  const server = createServer({ ...credentials, requestCert: true, ...tls }, async (incoming, response) => {
    const { pathname, searchParams } = new URL(incoming.url, "https://localhost");
    const call = `${incoming.method} ${pathname.replace("/rivet/v1", "")}`;
    const id = Number(pathname.split("/").at(-1));
    requests.push(call);
    response.setHeader("SDTP-TransactionID", `id-${requests.length}`);
    const count = requests.filter((earlier) => earlier === call).length;
    if (await intercept({ call, count, id, response, incoming, searchParams })) return;
    if (call === "GET /files") {
      const after = [...queue].filter(([fileid]) => fileid > Number(searchParams.get("startfileid")));
      const page = after.slice(0, Number(searchParams.get("maxfile") ?? Infinity));
      response.end(JSON.stringify({ files: page.map(([, { entry }]) => entry) }));
    } else if (incoming.method === "DELETE") {
      queue.delete(id);
      response.writeHead(204).end();
    } else response.writeHead(queue.has(id) ? 200 : 404).end(queue.get(id)?.content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const count = (call) => requests.filter((made) => made === call).length;
  return { url: `https://127.0.0.1:${server.address().port}/rivet/v1`, queue, requests, add, count };
}

export const flagsOf = (options) =>
  Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);

/** Starts `sciconv sdtp ...`, which is killed when the test ends at the latest. */
export function start(args, { nodeFlags = [], ...options } = {}) {
  const child = spawn(process.execPath, [...nodeFlags, CLI, "sdtp", ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].on("data", (data) => (output[name] += data));
  const done = once(child, "close").then(([status, signal]) => ({ status, signal, ...output }));
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return done;
  };
  onTestFinished(() => kill());
  return { child, output, done, kill };
}

export async function startProvider(config, ...flags) {
  const started = start(["serve", "--config", config, ...flags]);
  await until(() => started.output.stdout.includes("\n") || started.child.exitCode !== null);
  const url = /https:\S+/.exec(started.output.stdout)?.[0];
  if (!url) throw new Error(started.output.stderr);
  return { ...started, url };
}
