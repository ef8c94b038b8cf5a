import { type Effect, events, latest, take, type TakeOptions } from "@sheaf/sheaf";
import { typeOf } from "./expect.ts";

type Typed = { type: "typed"; query: string };
type Found = { type: "found"; hits: string[] };
type Action = Typed | Found | { type: "cleared" };
type AppEffect = Effect<{ hits: string[] }, Action>;

declare const options: TakeOptions;
declare const maybe: number | undefined;

export const takeNarrows: AppEffect = latest("cleared", async function* (_, context) {
  typeOf(await take(context, "typed")).is<Typed>();
  typeOf(await take(context, ["typed", "found"], {})).is<Typed | Found>();
  typeOf(await take(context, (action): action is Found => "hits" in action)).is<Found>();
  typeOf(await take(context, (action) => action.type.length > 5)).is<Action>();
  typeOf(await take(context, context.actions("found"))).is<Found>();
  // @ts-expect-error: no such type
  await take(context, "typo");
  // @ts-expect-error: the timeout goes in an object
  await take(context, "typed", 10);
  const copy = { ...context, log: [] };
  yield await take(copy, "found");
});

export const onlyATimeoutGivesUndefined: AppEffect = async function* (context) {
  typeOf(await take(context, "typed", { timeout: 1 })).is<Typed | undefined>();
  typeOf(await take(context, "typed", { timeout: maybe })).is<Typed | undefined>();
  typeOf(await take(context, "typed", options)).is<Typed | undefined>();
  typeOf(await take(context, ({ type }) => type === "typed", options)).is<Action | undefined>();
  typeOf(await take(context, context.actions("found"), { timeout: 1 })).is<Found | undefined>();
  // @ts-expect-error: there may be no action
  const found: Found = await take(context, "found", { timeout: 1 });
  yield found;
};

declare const body: ReadableStream<Uint8Array>;
declare const lines: AsyncGenerator<string>;
declare function listen(onPrice: (price: number) => void): () => void;

export const eventsKeepTheirType: AppEffect = async function* (context) {
  for await (const chunk of events(context, body)) typeOf(chunk).is<Uint8Array>();
  for await (const line of events({ ...context }, lines)) typeOf(line).is<string>();
  for await (const price of events(context, listen)) typeOf(price).is<number>();
  typeOf(await take(context, events<number>(context, (emit) => listen(emit)))).is<number>();
  events<number>(context, (_, end) => end(new Error("Lost")));
  // @ts-expect-error: not a number
  events<number>(context, (emit) => emit(""));
  // @ts-expect-error: a subscription object would never be released
  events<number>(context, () => ({ unsubscribe() {} }));
  // @ts-expect-error: not async
  events(context, [1]);
  // @ts-expect-error: not a context
  events({}, lines);
  yield { type: "cleared" };
};
