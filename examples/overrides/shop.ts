// Shared modules, which main.ts uses as they are but for one binding.

import { defineModule, intoSet, qualified, singleton, token, transient, value } from "@sheaf/sheaf";

type User = { role: string };
type Fruit = { name: string; price: number };
type Repo<T> = { first(): T };

// A token carries a whole type, so two uses of one generic cannot be mixed up.
export const Users = token("Users").of<Repo<User>>();
export const Fruits = token("Fruits").of<Repo<Fruit>>();
export const Discount = qualified(token("Percent").of<number>(), "discount");
export const Receipt = token("Receipt").of<string>();
export const SignUpRules = token("SignUpRules").of<string>();
export const OrderRules = token("OrderRules").of<string>();

// Not exported, so each is private. Tokens of one name are still distinct.
const AccountRules = token("Rules").setOf<string>();
const ShopRules = token("Rules").setOf<string>();

export const accounts = defineModule("accounts", () => [
  value(Users, { first: () => ({ role: "customer" }) }),
  value(intoSet(AccountRules), "has an address"),
  singleton(SignUpRules, [AccountRules], (rules) => [...rules].join(", ")),
]);

export const shop = defineModule("shop", () => [
  accounts(),
  value(Fruits, { first: () => ({ name: "pear", price: 200 }) }),
  value(Discount, 0),
  value(intoSet(ShopRules), "in stock"),
  value(intoSet(ShopRules), "paid"),
  singleton(OrderRules, [ShopRules], (rules) => [...rules].join(", ")),
  // A transient, so that it sees a child's override.
  transient(Receipt, [Users, Fruits, Discount], (users, fruits, discount) => {
    const { name, price } = fruits.first();
    return `a ${users.first().role} pays ${price * (100 - discount) / 100} for a ${name}`;
  }),
]);
