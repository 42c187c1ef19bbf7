// The types of #sqlite, which embed-sqlite.js writes.
export { Database } from "node-sqlite3-wasm";
