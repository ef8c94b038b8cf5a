import { wholeTurn } from "./time.ts";

const YIELDS_PER_TURN = 16_384;

/**
 * Keeps effects that feed each other from starving timers and I/O. The result counts a yield, and
 * gives a promise if that must wait for the event loop to turn.
 */
export function createPacer(): () => Promise<void> | undefined {
  let yields = 0;
  let pause: Promise<void> | undefined;

  async function resetAfterTurn(): Promise<void> {
    await wholeTurn();
    yields = 0;
  }

  return () => {
    yields++;
    // Asking half-way means that effects which do let the loop turn never wait.
    if (yields === YIELDS_PER_TURN / 2) resetAfterTurn();
    if (yields <= YIELDS_PER_TURN) return;
    // That earlier wait may have ended with the request that began it, so the pause has its own.
    if (yields === YIELDS_PER_TURN + 1) pause = resetAfterTurn();
    return pause;
  };
}
