import { serveTasks } from "./serve.ts";

serveTasks();
