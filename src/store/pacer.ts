import { nextTurn } from "./time.ts";

const YIELDS_PER_TURN = 16_384;

/**
 * Keeps effects that feed each other from starving timers and I/O. The result counts a yield, and
 * gives a promise if that must wait for the event loop to turn.
 */
export function createPacer(): () => Promise<void> | undefined {
  let yields = 0;
  let turn: Promise<void> | undefined;

  async function resetAfterTurn(): Promise<void> {
    await nextTurn();
    yields = 0;
  }

  return () => {
    yields++;
    // Asking half-way means that effects which do let the loop turn never wait.
    if (yields === YIELDS_PER_TURN / 2) turn = resetAfterTurn();
    return yields > YIELDS_PER_TURN ? turn : undefined;
  };
}
