// What the library leaves to the application.

import { type Token, token } from "@sheaf/sheaf";

/** One mail, ready to deliver. */
export interface Message {
  readonly from: string;
  readonly to: string;
  readonly text: string;
}

/** Delivers a message, or rejects. */
export type Transport = (message: Message) => Promise<void>;
/** The application's way to deliver a message. */
export const Transport: Token<Transport, "Transport"> = token("Transport").of();

/** Where the library reports trouble that it can recover from. */
export const Log: Token<(line: string) => void, "Log"> = token("Log").of();
