import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(new URL("peers.R", import.meta.url));
const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

export function peerVersions(): string {
  try {
    return execFileSync("Rscript", [SCRIPT], { encoding: "utf8" });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ENOENT") throw cause;
    throw new Error(
      "The benchmarks need R: apt-get install r-cran-lme4 r-cran-glmmtmb r-cran-ordinal r-cran-mlmrev r-cran-jsonlite",
      { cause },
    );
  }
}

/** An R function that fits the same model, in a running R process. */
interface Peer {
  name: string;
  estimates: number[];
  /** The median milliseconds of a short series of fits. */
  timeTurn(): Promise<number>;
  stop(): void;
}

/** Starts R, and finds the fastest of its packages for a workload. */
export async function startPeer(workload: string, file: string): Promise<Peer> {
  const { stdin, stdout } = spawn("Rscript", [SCRIPT, workload, file], {
    env: { ...process.env, ...ONE_THREAD },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  async function answer<Answer>(): Promise<Answer> {
    const { done, value } = await lines.next();
    if (done) throw new Error(`R stopped on "${workload}".`);
    return JSON.parse(value);
  }
  const { name, estimates } = await answer<Pick<Peer, "name" | "estimates">>();
  return {
    name,
    // R writes a single estimate as a number, and not as a list.
    estimates: [estimates].flat(),
    timeTurn() {
      stdin.write("\n");
      return answer<number>();
    },
    stop: () => stdin.end(),
  };
}
