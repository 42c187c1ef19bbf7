import type { Command } from "commander";

/** Completes a command only when it is run or its help is shown, since every other command would wait for that too. */
export function whenUsed(command: Command, complete: (command: Command) => void): void {
  let isComplete = false;
  const once = (): void => {
    if (!isComplete) complete(command);
    isComplete = true;
  };
  command.on("beforeHelp", once);
  command.parent?.hook("preSubcommand", (_program, chosen) => {
    if (chosen === command) once();
  });
}
