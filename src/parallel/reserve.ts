// Idle workers wait a while for the next run: a new one must compile all its
// code again, which takes as long as a hundred bootstrap replicates.
import { platform } from "#platform";
import type { Response } from "./messages.js";
import type { Thread } from "./platform.js";

const REST_MILLISECONDS = 5000;

interface Employer {
  onResponse(response: Response): void;
  onDeath(cause: string): void;
}

export interface Hired extends Thread {
  /** Hands back a worker that has answered everything. */
  release(): void;
}

interface Hand {
  readonly thread: Thread;
  employer: Employer | undefined;
}

const resting = new Map<Hand, ReturnType<typeof setTimeout>>();

export function hire(employer: Employer): Hired {
  const [hand = spawn()] = resting.keys();
  wake(hand);
  hand.employer = employer;
  return { ...hand.thread, release: () => rest(hand) };
}

function spawn(): Hand {
  const thread = platform.spawn(
    (response) => hand.employer?.onResponse(response),
    (cause) => {
      wake(hand);
      hand.employer?.onDeath(cause);
    },
  );
  const hand: Hand = { thread, employer: undefined };
  return hand;
}

function rest(hand: Hand): void {
  hand.employer = undefined;
  hand.thread.keepAlive?.(false);
  const timer = setTimeout(() => {
    wake(hand);
    void hand.thread.stop();
  }, REST_MILLISECONDS);
  // A browser's timer is a number, and holds nothing open.
  timer.unref?.();
  resting.set(hand, timer);
}

function wake(hand: Hand): void {
  clearTimeout(resting.get(hand));
  resting.delete(hand);
}
