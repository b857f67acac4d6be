import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(new URL("peers.R", import.meta.url));
const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

export function peerVersions() {
  try {
    return execFileSync("Rscript", [SCRIPT], { encoding: "utf8" });
  } catch (cause) {
    if (cause.code !== "ENOENT") throw cause;
    throw new Error(
      "The benchmarks need R: apt-get install r-cran-lme4 r-cran-glmmtmb r-cran-jsonlite",
      { cause },
    );
  }
}

/** The fastest peer for a work: its `name` and `estimates`, ready to take turns. */
export async function startPeer(work, file) {
  const { stdin, stdout } = spawn("Rscript", [SCRIPT, work, file], {
    env: { ...process.env, ...ONE_THREAD },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  async function answer() {
    const { done, value } = await lines.next();
    if (done) throw new Error(`R stopped on "${work}".`);
    return JSON.parse(value);
  }
  return {
    ...(await answer()),
    timeTurn() {
      stdin.write("\n");
      return answer();
    },
    stop: () => stdin.end(),
  };
}
