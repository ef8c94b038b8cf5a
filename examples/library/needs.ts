// The tokens that the application must bind.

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

/** The function with which the library reports an error that it can recover from. */
export const Log: Token<(line: string) => void, "Log"> = token("Log").of();
