import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"],
    globalSetup: "test/support/announce-skips.ts",
    // Node would load these certificates at each of thousands of starts. Only the install test leaves loopback.
    env: { NODE_EXTRA_CA_CERTS: "", REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? "" },
    // The tests start other programs and run on shared machines. No test is about time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // One for each core. By default one core would be left idle.
    maxWorkers: "100%",
    // The built packages are loaded by Node itself, as they are for users.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
});
