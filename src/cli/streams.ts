export interface Stream {
  /** Node's types say `boolean`, but a pipe leaves it undefined. */
  isTTY?: boolean;
  write(text: string): unknown;
}

/** Whether `stream` shows escape sequences as colour and movement. */
export function isTerminal(stream: Stream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}
