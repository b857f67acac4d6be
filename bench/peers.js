import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(new URL("peers.R", import.meta.url));
const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

function runR(...words) {
  try {
    return execFileSync("Rscript", [SCRIPT, ...words], {
      encoding: "utf8",
      env: { ...process.env, ...ONE_THREAD },
    });
  } catch (cause) {
    if (cause.code !== "ENOENT") throw cause;
    throw new Error(
      "The benchmarks need R: apt-get install r-cran-lme4 r-cran-glmmtmb r-cran-jsonlite",
      { cause },
    );
  }
}

export const peerVersions = () => runR();

/** Each peer's `name`, median `milliseconds`, `estimates` and their `errors`. */
export const runPeers = (work, file) => JSON.parse(runR(work, file));
