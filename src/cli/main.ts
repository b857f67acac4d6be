// The entry of the command. A typical fit takes less time than Node needs to
// load and compile the code for it, so `fit` starts from V8's code cache.
import { createRequire } from "node:module";
import { needsRelaunch, relaunch } from "./relaunch.js";

/** Where scripts/build/bundle.ts put the script of `fit`, beside its cache. */
declare const FIT_SCRIPT: string;

function runFit(): void {
  // `require` is used because importing Node's modules would also load parts
  // that are not needed.
  const load = createRequire(import.meta.url);
  const { readFileSync }: typeof import("node:fs") = load("node:fs");
  const { Script }: typeof import("node:vm") = load("node:vm");
  const url = new URL(FIT_SCRIPT, import.meta.url);
  const script = new Script(readFileSync(url, "latin1"), {
    filename: url.href,
    // V8 ignores a cache that was made by another version or with other flags.
    cachedData: readFileSync(new URL(`${url.href}.cache`)),
  });
  script.runInThisContext()(load, import.meta.url);
}

// That script has no plots, which would take longer to load than most fits take.
const hasPlots = process.argv.some((word) => word.startsWith("--html"));

if (needsRelaunch()) relaunch();
else if (process.argv[2] === "fit" && !hasPlots) runFit();
else await import("./dispatch.js");
