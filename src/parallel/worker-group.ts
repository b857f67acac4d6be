import { platform } from "#platform";
import { FitError } from "../errors.js";
import type { Note } from "../note.js";
import type { Slot } from "./item-queue.js";
import { chunkRunner, type Reply } from "./chunk.js";
import { unpack } from "./messages.js";
import { acquire, type AcquiredThread } from "./idle-workers.js";
import type { Task } from "./task.js";

/**
 * The calling thread works alone for this long, which is about a worker's
 * start-up time, so that a short job starts no workers.
 */
const INLINE_MILLISECONDS = 30;

/** Why no worker could start when that was last tried. */
let startFailure: string | undefined;

interface Listener {
  onReply(chunk: Slot[], reply: Reply): void;
  onFailure(error: FitError): void;
}

interface ActiveWorker {
  thread: AcquiredThread;
  /** The chunks it has not yet answered, oldest first. */
  chunks: Slot[][];
}

/** The threads of one run: the calling thread, or workers started on demand. */
export class WorkerGroup {
  private readonly workers: ActiveWorker[] = [];
  private readonly runInline: (items: unknown[]) => Promise<Reply>;
  private inlineUntil: number | undefined;
  private inlineBusy = false;
  private broken = false;
  private full = false;
  private stopping: Promise<unknown> | undefined;

  constructor(
    private readonly task: Task<unknown, unknown, unknown>,
    private readonly setup: unknown,
    readonly size: number,
    private readonly listener: Listener,
  ) {
    this.runInline = chunkRunner(task, setup);
  }

  /** Whether the calling thread is working alone, to see if workers are needed. */
  get isOnTrial(): boolean {
    return this.inlineBusy && this.inlineUntil !== Infinity;
  }

  /**
   * Sends the chunk that `take` returns to a thread with fewer than `depth`
   * unanswered chunks. If there is no such thread, it returns false without
   * calling `take`.
   */
  trySend(take: () => Slot[], depth: number): boolean {
    if (this.stopping) return false;
    const now = performance.now();
    this.inlineUntil ??= now + inlineTime(this.size, this.task.slow);
    if (now < this.inlineUntil) return this.trySendInline(take);
    const worker =
      this.leastBusy(1) ?? this.addWorker() ?? this.leastBusy(depth);
    if (!worker) return now < this.inlineUntil && this.trySendInline(take);
    const chunk = take();
    worker.chunks.push(chunk);
    worker.thread.send(chunk.map(({ item }) => item));
    return true;
  }

  /** Workers hold the process open only while a result is being awaited. */
  keepAlive(wanted: boolean): void {
    if (this.stopping) return;
    for (const { thread, chunks } of this.workers) {
      thread.keepAlive?.(wanted && chunks.length > 0);
    }
  }

  /** Terminates the busy workers, and returns the others to the idle list. */
  stop(): Promise<unknown> {
    this.stopping ??= Promise.all(
      this.workers.map(({ thread, chunks }) =>
        chunks.length > 0 || this.broken ? thread.stop() : thread.release(),
      ),
    );
    return this.stopping;
  }

  private leastBusy(depth: number): ActiveWorker | undefined {
    const fewest = Math.min(...this.workers.map(({ chunks }) => chunks.length));
    if (fewest >= depth) return undefined;
    return this.workers.find(({ chunks }) => chunks.length === fewest);
  }

  private trySendInline(take: () => Slot[]): boolean {
    if (this.inlineBusy) return false;
    this.inlineBusy = true;
    const chunk = take();
    platform.defer(async () => {
      if (this.stopping) return;
      const reply = await this.runInline(chunk.map(({ item }) => item));
      this.inlineBusy = false;
      this.listener.onReply(chunk, reply);
    });
    return true;
  }

  private addWorker(): ActiveWorker | undefined {
    if (this.full || this.workers.length === this.size) return undefined;
    const chunks: Slot[][] = [];
    let thread: AcquiredThread;
    try {
      thread = acquire({
        onResponse: (reply) => {
          startFailure = undefined;
          this.listener.onReply(chunks.shift() ?? [], unpack(reply));
        },
        onFailure: (cause, started) => {
          if (!started) return this.withdraw(worker, cause);
          this.broken = true;
          this.listener.onFailure(
            new FitError(`A worker failed: ${firstLine(cause)}`),
          );
        },
      });
    } catch (error) {
      this.stopAdding(error instanceof Error ? error.message : String(error));
      return undefined;
    }
    const worker = { thread, chunks };
    this.workers.push(worker);
    thread.send({ name: this.task.name, setup: this.setup });
    return worker;
  }

  /** Gives the chunks of a worker that could not start back to the queue. */
  private withdraw(worker: ActiveWorker, cause: string): void {
    if (this.stopping || !this.workers.includes(worker)) return;
    this.workers.splice(this.workers.indexOf(worker), 1);
    void worker.thread.stop();
    this.stopAdding(cause);
    for (const chunk of worker.chunks) {
      this.listener.onReply(chunk, { results: [], milliseconds: Infinity });
    }
  }

  /** The work is left to the workers that there are, or else to the calling thread. */
  private stopAdding(cause: string): void {
    this.full = true;
    if (this.workers.length > 0) return;
    this.inlineUntil = Infinity;
    startFailure = firstLine(cause);
  }
}

/** A note for a result whose work was meant for workers, if none could start. */
export function workerNotes(workers: number | undefined): Note[] {
  if (startFailure === undefined || inlineTime(workers ?? 2) === Infinity) {
    return [];
  }
  const message = `No worker could start (${startFailure}), so one thread did all the work. The result is the same.`;
  return [{ code: "no-workers", message }];
}

/** For how many milliseconds the calling thread does the work itself. */
function inlineTime(size: number, slow = false): number {
  if (!platform.canSpawn()) return Infinity;
  if (!platform.mayBlock) return 0;
  if (size === 1) return Infinity;
  return slow ? 0 : INLINE_MILLISECONDS;
}

function firstLine(text: string): string {
  return text.split("\n")[0];
}
