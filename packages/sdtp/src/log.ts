/** One event, as `onLog` is given it and `--log` writes it. */
export interface LogEntry {
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly level: "info" | "warning" | "error";
  /** It may hold text from the other side, control characters included. */
  readonly message: string;
  /** The provider's id of the file concerned. */
  readonly fileid?: number;
  /** The SDTP-TransactionID of the request concerned. */
  readonly transaction?: string;
}

export type Log = (
  level: LogEntry["level"],
  message: string,
  about?: Pick<LogEntry, "fileid" | "transaction">,
) => void;

export function logTo(onLog: ((entry: LogEntry) => void) | undefined): Log {
  return (level, message, about) => onLog?.({ time: new Date().toISOString(), level, message, ...about });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
