// What packages that run only in Node build on. It is not published and may change.
export * from "./platform/node.ts";
export { externalFilesIn } from "./platform/node-external.ts";
