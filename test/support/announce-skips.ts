import { FULL, hasChromium, hasCorpus, hasCurl, hasRedis, hasTools } from "./tools.ts";

export default function announceSkips() {
  if (!hasTools()) console.log("Skipped: tests that need the reference tools (see docs/development.md).");
  if (!hasCorpus())
    console.log("Skipped: tests that need the corpus of real files (see docs/development.md).");
  if (!hasCurl()) console.log("Skipped: the SDTP tests that need curl and openssl.");
  if (!hasRedis()) console.log("Skipped: the tests of the queue, which need redis-server.");
  if (!hasChromium()) console.log("Skipped: the tests of the browser page, which need Chromium.");
  if (!FULL) console.log("Skipped: the install tests, which .ci/run runs.");
}
