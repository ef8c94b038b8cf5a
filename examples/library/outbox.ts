import { defineModule, type Module, singleton, type Token, token } from "@sheaf/sheaf";
import { type Message, Transport } from "./needs.ts";
import { Render, templates } from "./templates.ts";

/** Takes mail now, and delivers it later. */
export interface Outbox {
  /** Queues the named template for one address. */
  add(template: string, to: string): void;
}

/** The application's outbox. Disposing its resolver delivers what is queued. */
export const Outbox: Token<Outbox, "Outbox"> = token("Outbox").of();

class MessageQueue implements AsyncDisposable {
  readonly #messages: Message[] = [];
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  push(message: Message): void {
    this.#messages.push(message);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const message of this.#messages) await this.#transport(message);
  }
}

// This token is not exported, so it is private. It needs no type annotation, and the type of
// `outbox` does not list it.
const Queue = token("Queue").of<MessageQueue>();

/** Provides `Outbox`, whose mail comes from the address `from`. It includes `templates`. */
export const outbox: Module<[from: string], "Outbox" | "Render", "Transport"> = defineModule(
  "outbox",
  (from) => [
    templates(),
    singleton(Queue, [Transport], (transport) => new MessageQueue(transport)),
    singleton(Outbox, [Queue, Render], (queue, render) => ({
      add: (template, to) => queue.push({ from, to, text: render(template, to) }),
    })),
  ],
);
