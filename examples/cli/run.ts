import { ResolveError, type Resolver, token } from "@sheaf/sheaf";
import process from "node:process";
import { inspect, parseArgs } from "node:util";
import { Failure, quote, Terminal } from "./terminal.ts";

export const EXIT = { ok: 0, failed: 1, wrongArgument: 2, interrupted: 130 } as const;

/** Does the work of a command, and returns the exit code. */
export type Perform = (operands: string[]) => Promise<number>;

export interface Command {
  readonly summary: string;
  /**
   * The name of the command's arguments in the usage, such as FOLDER. If this is set, the command
   * needs at least one argument. Otherwise it takes none.
   */
  readonly operand?: string;
  /**
   * An `asyncProvider` of the command's function. Getting a map builds every entry, so this defers
   * the expensive dependencies until the command is chosen.
   */
  readonly load: () => Promise<Perform>;
}

export const Commands = token("Commands").mapOf<string, Command>();

type App = Resolver<"Terminal">;

class UsageError extends Failure {}

/**
 * Runs the command in `args` until it ends or the user presses Ctrl-C. Then it disposes `app`, and
 * exits.
 */
export async function run(app: App, args: string[]): Promise<never> {
  // Do not call `app.start()`, which would read the settings even for `--help`.
  const commands = app.get(Commands);
  const terminal = app.get(Terminal);

  function report(thrown: unknown): number {
    // A `ResolveError` wraps a factory's error with a path of tokens, which means nothing to a
    // user.
    const error = thrown instanceof ResolveError ? thrown.cause : thrown;
    terminal.tell(error instanceof Failure ? error.message : inspect(thrown));
    if (!(error instanceof UsageError)) return EXIT.failed;
    terminal.tell(`\n${usage(commands)}`);
    return EXIT.wrongArgument;
  }

  const interrupted = new Promise<number>((resolve) => {
    process.on("SIGINT", () => resolve(EXIT.interrupted));
  });
  // After Ctrl-C the exit code is 130, even if disposal then makes the command fail.
  const code = await Promise.race([interrupted, execute(commands, terminal, args)]).catch(report);
  const disposalCode = await app.dispose().then(() => EXIT.ok, report);
  await terminal.flush();
  // A file read that exceeded `stopTimeout` would keep the process alive.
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
