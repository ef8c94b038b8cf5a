import { createResolver, singleton, token, value } from "@sheaf/sheaf";

const [Key, Client, User] = [
  token("Key").of<string>(),
  token("Client").of<{ key: string }>(),
  token("User").of<string>(),
];
const app = createResolver([value(Key, "secret"), singleton(Client, [Key], (key) => ({ key }))]);
app.get(Client);

for (const each of [app, app.child([]), app.scope([User], [])("secret")]) console.log(each);
console.log(JSON.stringify(app));
