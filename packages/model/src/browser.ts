// What only browsers have, for the page. It is not published and may change.
export * from "./platform/browser-scratch.ts";
