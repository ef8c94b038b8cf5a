import { defineModule, singleton, token } from "@sheaf/sheaf";
import process from "node:process";

export interface Terminal {
  /** Writes a result to the standard output. */
  print(text: string): Promise<void>;
  /** Writes a message to the standard error. */
  tell(text: string): void;
  /** Replaces the progress line, if the standard error is a terminal. An empty text removes it. */
  showProgress(text: string): void;
  /** Waits until every message is written. Exiting earlier would lose what a pipe has not read. */
  flush(): Promise<void>;
}

export const Terminal = token("Terminal").of<Terminal>();

/** An error that the user can fix. Only its message is shown, with no stack. */
export class Failure extends Error {}

/** Turns an error from the system or from SQLite into a `Failure`, as in "Cannot read x: why". */
export function cannot(verb: string, path: string, cause: unknown, advice?: string): Failure {
  const message = cause instanceof Error ? cause.message : String(cause);
  // Keep only the reason. The system's message also has a code, the system call and the path.
  const reason = message.match(/^E[A-Z]+: ([^,]+)/)?.[1] ?? message;
  const problem = `Cannot ${verb} ${showPath(path)}: ${escapeControls(reason)}`;
  return new Failure(advice ? `${problem}. ${advice}` : problem, { cause });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** The characters that could break a line, control the terminal or reorder the text around them. */
const CONTROLS = /[\p{Control}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Returns `text` as a JSON string that is safe to print. */
export function quote(text: string): string {
  return escapeControls(JSON.stringify(text));
}

/** Returns the path unchanged, or quoted if it has characters that would be invisible. */
export function showPath(path: string): string {
  const isPlain = path !== "" && path === escapeControls(path).trim();
  return isPlain ? path : quote(path);
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(text, (error) => error ? reject(error) : resolve());
  });
}

function openTerminal(): Terminal {
  const { stdout, stderr, env } = process;
  const isWatched = stderr.isTTY && env.TERM !== "dumb";
  let lastMessage = Promise.resolve();

  // The callback in `write` receives each error. Without a listener, the same error would also
  // crash the process.
  stdout.on("error", () => {});
  stderr.on("error", () => {});

  function send(text: string): void {
    // There is nowhere left to report that a message was lost.
    lastMessage = write(stderr, text).catch(() => {});
  }

  return {
    async print(text) {
      try {
        await write(stdout, `${text}\n`);
      } catch (error) {
        // A reader such as `head` may leave once it has enough.
        if (!hasCode(error, "EPIPE")) throw cannot("write", "the output", error);
      }
    },
    tell: (text) => send(`${text}\n`),
    showProgress(text) {
      if (isWatched) send(`\r${text}\x1b[K`);
    },
    flush: () => lastMessage,
  };
}

export const terminal = defineModule("terminal", () => [singleton(Terminal, [], openTerminal)]);
