import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "esbuild";

const PARTS = ["core", "special", "distribution"];
const OTHER_DISTRIBUTIONS =
  /^jStat\.extend\(jStat\.(?!(?:normal|studentt|tukey),)\w+, \{$[^]*?^\}\);$/gm;

/**
 * jStat is published as one object, from which a bundler can drop nothing. This
 * assembles it from the sources that src/numeric/jstat.d.ts declares a use for.
 */
export const jstatParts: Plugin = {
  name: "parts of jStat",
  setup(bundler) {
    bundler.onLoad({ filter: /jstat[\\/]dist[\\/]jstat\.js$/ }, ({ path }) => {
      const source = PARTS.map((part) =>
        readFileSync(join(path, `../../src/${part}.js`), "utf8"),
      ).join("\n");
      return {
        contents: `${source.replace(OTHER_DISTRIBUTIONS, "")}\nexport default jStat;`,
      };
    });
  },
};
