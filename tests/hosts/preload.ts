// Once this is loaded, as it is by React or Vue, Deno has Node's `MessageChannel` in place of its own.
import "node:module";
