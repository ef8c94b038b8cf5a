// Problem: you want to reuse a shared module, and replace just one of its bindings.

import { createResolver, override, type Resolver, value } from "@sheaf/sheaf";
import { Discount, Fruits, OrderRules, Receipt, shop, SignUpRules } from "./shop.ts";

/** Code outside the graph, such as a framework's callback, reads from the resolver. */
function print(where: string, resolver: Resolver<"Receipt">): void {
  console.log(`${where}: ${resolver.get(Receipt)}`);
}

await using app = createResolver([shop()]);
await using sale = app.child([value(override(Discount), 25)]);
await using test = createResolver([
  shop(),
  value(override(Fruits), { first: () => ({ name: "fake", price: 1 }) }),
]);

print("In a child", sale);
print("In a test", test);
print("In the app", app);
console.log(`Sign-up rules: ${app.get(SignUpRules)}`);
console.log(`Order rules: ${app.get(OrderRules)}`);
