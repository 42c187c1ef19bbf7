import { FULL, hasChromium, hasCorpus, hasCurl, hasExt4, hasRedis, hasTools } from "./tools.ts";

export default function announceSkips() {
  if (!hasTools()) console.log("Skipped: tests that need the reference tools (see docs/development.md).");
  if (!hasCorpus())
    console.log("Skipped: tests that need the corpus of real files (see docs/development.md).");
  if (!hasCurl()) console.log("Skipped: the SDTP tests that need curl and openssl.");
  if (!hasRedis()) console.log("Skipped: the tests of the queue, which need redis-server.");
  if (!hasChromium()) console.log("Skipped: the tests of the browser page, which need Chromium.");
  if (!hasExt4())
    console.log("Skipped: the tests of writing past the page cache, which need TMPDIR on ext4.");
  if (!FULL) console.log("Skipped: the install tests, which .ci/run runs.");
}
