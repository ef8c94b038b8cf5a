// Shared modules. main.ts reuses them, and replaces one binding at a time.

import { defineModule, intoSet, qualified, singleton, token, transient, value } from "@sheaf/sheaf";

type User = { role: string };
type Fruit = { name: string; price: number };
type Repo<T> = { first(): T };

// A token has the full type, so `Repo<User>` and `Repo<Fruit>` cannot be confused.
export const Users = token("Users").of<Repo<User>>();
export const Fruits = token("Fruits").of<Repo<Fruit>>();
export const Discount = qualified(token("Percent").of<number>(), "discount");
export const Receipt = token("Receipt").of<string>();
export const SignUpRules = token("SignUpRules").of<string>();
export const OrderRules = token("OrderRules").of<string>();

// These tokens are not exported, so they are private. Two tokens with the same name are distinct.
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
  // `Receipt` is a transient, so that it uses a child's override. A singleton would not.
  transient(Receipt, [Users, Fruits, Discount], (users, fruits, discount) => {
    const { name, price } = fruits.first();
    return `a ${users.first().role} pays ${price * (100 - discount) / 100} for a ${name}`;
  }),
]);
