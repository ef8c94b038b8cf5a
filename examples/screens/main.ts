// Problem: one factory must make the view models of the app and of each screen.

import {
  construct,
  createResolver,
  importFrom,
  intoMap,
  providerMap,
  singleton,
  token,
  transient,
} from "@sheaf/sheaf";

class Home {}
class Cart {}
class Reports {}
type ModelClass = new () => object;

class ModelFactory {
  constructor(readonly providers: ReadonlyMap<ModelClass, () => object>) {}

  create<T extends object>(Class: new () => T): T {
    const provide = this.providers.get(Class);
    if (!provide) throw new Error(`Cannot create ${Class.name}: no module contributes it`);
    return provide() as T;
  }

  toString(): string {
    return [...this.providers.keys()].map(({ name }) => name).join(", ");
  }
}

const Models = token("Models").mapOf<ModelClass, object>();
const Factory = token("Factory").of<ModelFactory>();
const AppFactory = token("AppFactory").of<ModelFactory>();

const model = (Class: ModelClass) => transient(intoMap(Models, Class), [], construct(Class));

// This resolver is separate from the app, like a feature that is shipped by itself.
await using reports = createResolver([model(Reports)]);

await using app = createResolver([
  model(Home),
  importFrom(reports, [Models]),
  // A transient gets its dependencies from the resolver on which `get` is called. A singleton gets
  // them from the resolver that lists its binding.
  transient(Factory, [providerMap(Models)], construct(ModelFactory)),
  singleton(AppFactory, [providerMap(Models)], construct(ModelFactory)),
]);
await using screen = app.child([model(Cart)]);

console.log(`The app's transient: ${app.get(Factory)}`);
console.log(`The screen's transient: ${screen.get(Factory)}`);
console.log(`The singleton, from the screen: ${screen.get(AppFactory)}`);
for (const Class of [Cart, Reports]) {
  console.log(`Created: ${screen.get(Factory).create(Class).constructor.name}`);
}
