import { platform } from "#platform";
import { FitError } from "../errors.js";
import type { Slot } from "./backlog.js";
import { chunkRunner, type Reply } from "./chunk.js";
import { unpack } from "./messages.js";
import { hire, type Hired } from "./reserve.js";
import type { Task } from "./task.js";

/** A job that ends within about a worker's start-up time starts none. */
const HEAD_START_MILLISECONDS = 30;

interface Listener {
  onReply(chunk: Slot[], reply: Reply): void;
  onDeath(error: FitError): void;
}

interface Member {
  thread: Hired;
  /** The chunks it has not yet answered, oldest first. */
  chunks: Slot[][];
}

/** The threads of one run: the calling thread, or workers started on demand. */
export class Crew {
  private readonly workers: Member[] = [];
  private readonly runInline: (items: unknown[]) => Promise<Reply>;
  private inlineUntil: number | undefined;
  private inlineBusy = false;
  private broken = false;
  private stopping: Promise<unknown> | undefined;

  constructor(
    private readonly task: Task<unknown, unknown, unknown>,
    private readonly setup: unknown,
    readonly size: number,
    private readonly listener: Listener,
  ) {
    this.runInline = chunkRunner(task, setup);
  }

  /**
   * Hands the chunk that `take` returns to a thread with fewer than `depth`
   * unanswered chunks. Returns false, and takes nothing, if there is none.
   */
  offer(take: () => Slot[], depth: number): boolean {
    if (this.stopping) return false;
    const now = performance.now();
    this.inlineUntil ??= now + inlineTime(this.size, this.task.slow);
    if (now < this.inlineUntil) return this.offerInline(take);
    const member =
      this.workers.find(({ chunks }) => chunks.length === 0) ??
      this.recruit() ??
      this.workers.find(({ chunks }) => chunks.length < depth);
    if (!member) return false;
    const chunk = take();
    member.chunks.push(chunk);
    member.thread.send(chunk.map(({ item }) => item));
    return true;
  }

  /** Workers hold the process open only while a result is being awaited. */
  keepAlive(wanted: boolean): void {
    if (this.stopping) return;
    for (const { thread, chunks } of this.workers) {
      thread.keepAlive?.(wanted && chunks.length > 0);
    }
  }

  /** Ends the workers that are busy, and releases the others. */
  stop(): Promise<unknown> {
    this.stopping ??= Promise.all(
      this.workers.map(({ thread, chunks }) =>
        chunks.length > 0 || this.broken ? thread.stop() : thread.release(),
      ),
    );
    return this.stopping;
  }

  private offerInline(take: () => Slot[]): boolean {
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

  private recruit(): Member | undefined {
    if (this.workers.length === this.size) return undefined;
    const chunks: Slot[][] = [];
    let thread: Hired;
    try {
      thread = hire({
        onResponse: (reply) =>
          this.listener.onReply(chunks.shift() ?? [], unpack(reply)),
        onDeath: (cause) => {
          this.broken = true;
          this.listener.onDeath(workerError(cause));
        },
      });
    } catch (error) {
      throw workerError(String(error));
    }
    const member = { thread, chunks };
    this.workers.push(member);
    thread.send({ name: this.task.name, setup: this.setup });
    return member;
  }
}

/** For how many milliseconds the calling thread does the work itself. */
function inlineTime(size: number, slow = false): number {
  if (!platform.canSpawn()) return Infinity;
  if (!platform.mayBlock) return 0;
  if (size === 1) return Infinity;
  return slow ? 0 : HEAD_START_MILLISECONDS;
}

function workerError(cause: string): FitError {
  return new FitError(`A worker failed: ${cause.split("\n")[0]}`);
}
