import { ResolveError, type Resolver, token } from "@sheaf/sheaf";
import process from "node:process";
import { inspect, parseArgs } from "node:util";
import { Failure, quote, Terminal } from "./terminal.ts";

export const EXIT = { ok: 0, failed: 1, wrongArgument: 2, interrupted: 130 } as const;

/** Does the work of a command, and gives the exit code. */
export type Perform = (operands: string[]) => Promise<number>;

export interface Command {
  readonly summary: string;
  /** The name of what it takes one or more of, if it takes anything. */
  readonly operand?: string;
  /** An `asyncProvider`. Getting a map builds every entry, so the costly part waits behind this. */
  readonly load: () => Promise<Perform>;
}

export const Commands = token("Commands").mapOf<string, Command>();

type App = Resolver<"Terminal">;

class UsageError extends Failure {}

/** Runs the command that `args` name until it ends or Ctrl-C comes, disposes `app`, and exits. */
export async function run(app: App, args: string[]): Promise<never> {
  // Not `app.start()`, which would read the settings and open the database for every command.
  const commands = app.get(Commands);
  const terminal = app.get(Terminal);

  function report(thrown: unknown): number {
    // What a factory throws arrives wrapped, with a path of tokens that means nothing to a user.
    const error = thrown instanceof ResolveError ? thrown.cause : thrown;
    terminal.tell(error instanceof Failure ? error.message : inspect(thrown));
    if (!(error instanceof UsageError)) return EXIT.failed;
    terminal.tell(`\n${usage(commands)}`);
    return EXIT.wrongArgument;
  }

  const interrupted = new Promise<number>((resolve) => {
    process.on("SIGINT", () => resolve(EXIT.interrupted));
  });
  // Ctrl-C decides the code here, whatever the command makes of being disposed afterwards.
  const code = await Promise.race([interrupted, execute(commands, terminal, args)]).catch(report);
  const disposalCode = await app.dispose().then(() => EXIT.ok, report);
  await terminal.flush();
  // A read that `stopTimeout` gave up on would keep the process alive.
  process.exit(code || disposalCode);
}

async function execute(
  commands: ReadonlyMap<string, Command>,
  terminal: Terminal,
  args: string[],
): Promise<number> {
  const { tokens, positionals } = parseArgs({ args, strict: false, tokens: true });
  const options = tokens.filter(({ kind }) => kind === "option").map(({ index }) => args[index]);
  if (options.includes("--help") || options.includes("-h")) {
    await terminal.print(usage(commands));
    return EXIT.ok;
  }
  if (options.length > 0) throw new UsageError(`Unknown option: ${quote(options[0])}`);
  if (positionals.length === 0) throw new UsageError("Missing argument: COMMAND");

  const [name, ...operands] = positionals;
  const command = commands.get(name);
  if (!command) throw new UsageError(`Unknown command: ${quote(name)}`);
  if (command.operand && operands.length === 0) {
    throw new UsageError(`Missing argument: ${command.operand}`);
  }
  if (!command.operand && operands.length > 0) {
    throw new UsageError(`Unexpected argument: ${quote(operands[0])}`);
  }

  const perform = await command.load();
  return await perform(operands);
}

function usage(commands: ReadonlyMap<string, Command>): string {
  const lines = [...commands].map(([name, { operand, summary }]) => {
    const call = operand ? `${name} ${operand}...` : name;
    return `  ${call.padEnd(15)} ${summary}`;
  });
  return ["Usage: dupes [--help] COMMAND", "", ...lines].join("\n");
}
