// What the queue and the command build on. It is not published and may change.
export { conduct } from "./conduct.ts";
export { isWithin, realPlace } from "./paths.ts";
export { outputExtension, soundsLikeData } from "./plan/names.ts";
export { fail, failure, type Outcome } from "./run/outcome.ts";
export { ProcessPool, type Runner } from "./run/pool.ts";
export { serveTasks } from "./run/serve.ts";
export { stagingFolder } from "./run/staging.ts";
export { checkOwnOptions } from "./settings.ts";
export { logLine } from "./stored/log.ts";
export { stateFolder } from "./stored/state.ts";
export { parseTask, type Task } from "./stored/task.ts";
