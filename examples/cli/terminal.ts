import { defineModule, singleton, token } from "@sheaf/sheaf";
import process from "node:process";

export interface Terminal {
  /** Writes a result to the standard output. */
  print(text: string): Promise<void>;
  /** Writes a message to the standard error. */
  tell(text: string): void;
  /** Replaces the progress line, if somebody is watching. An empty text removes it. */
  showProgress(text: string): void;
  /** Waits until every message is out, since exiting drops what a pipe has not yet taken. */
  flush(): Promise<void>;
}

export const Terminal = token("Terminal").of<Terminal>();

/** Something that the user can put right. It is shown as its message, with no stack. */
export class Failure extends Error {}

/** The failure for an error from the system or from SQLite, as in "Cannot read x: why". */
export function cannot(verb: string, path: string, cause: unknown, advice?: string): Failure {
  const message = cause instanceof Error ? cause.message : String(cause);
  // The system's message also has a code, the call and the path.
  const reason = message.match(/^E[A-Z]+: ([^,]+)/)?.[1] ?? message;
  const problem = `Cannot ${verb} ${showPath(path)}: ${escapeControls(reason)}`;
  return new Failure(advice ? `${problem}. ${advice}` : problem, { cause });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** What could break a line, command the terminal or reorder the text around it. */
const CONTROLS = /[\p{Control}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Gives a JSON string that is safe to show. */
export function quote(text: string): string {
  return escapeControls(JSON.stringify(text));
}

/** Gives a path as it is, or quoted if some of it would not show. */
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

  // `write` hears of a failure itself. With no listener, it would also crash the process.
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
