import { describe, expect, it } from "vitest";
import { diagnose } from "../../../src/diagnostics/diagnose.js";
import { fit } from "../../../src/fit/fitted-model.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";
import { SOYBEAN } from "../../fit/support.js";
import { exampleData, TOENAIL } from "../../support/data.js";
import { HUANG_MODEL, huangData } from "../tests/random/huang-cases.js";
import { simulateRows } from "../models.js";

async function leadsOf(data, options, tests) {
  const settings = { bootstrap: 0, remedies: false, tests };
  return (await diagnose(fit(data, options), settings)).verdict.random.leads;
}

describe("the leads on the random part", () => {
  it.each([
    ["skewed", "shape", undefined, /skewed to the right/],
    [
      "variance",
      "variance",
      "arm",
      /may depend on "arm".*moves the estimate of "arm"/,
    ],
    ["slope", "slope", "time", /random slope may be missing/],
    ["serial", "serial-correlation", undefined, /close in "time"/],
  ])(
    "start with the true fault in Huang's %s case",
    async (truth, code, term, wording) => {
      // Under this skew the distribution of F₁ carries a caution, and gives no verdict.
      const tests = truth === "skewed" ? "gradient,coarsened" : "coarsened";
      let right = 0;
      for (const run of range(5)) {
        const data = huangData(truth, 1000, new Random(4, run));
        const [first] = await leadsOf(data, HUANG_MODEL, tests);
        if (
          first?.code === code &&
          first.term === term &&
          wording.test(first.message)
        ) {
          right++;
        }
      }
      expect(right).toBeGreaterThanOrEqual(4);
    },
  );

  it("point to a slope in time on the toenail data, and then to the shape", async () => {
    const leads = await leadsOf(
      exampleData("toenail"),
      TOENAIL,
      "gradient,coarsened",
    );
    expect(leads[0]).toMatchObject({ code: "slope", term: "time" });
    expect(leads.find(({ code }) => code === "shape").message).toMatch(
      /gradient function/,
    );
  });

  describe.each([
    ["poisson", 24, "y", (random, eta) => random.poisson(Math.exp(1 + eta))],
    [
      "binomial",
      6,
      "cbind(y, 20 - y)",
      (random, eta) => random.binomial(20, 1 / (1 + Math.exp(-eta))),
    ],
  ])("of %s counts", (family, size, response, draw) => {
    const codesOf = async (slopeSd, rowSd) => {
      const rows = simulateRows({ clusters: 60, size }, (random) => {
        const [a, b] = [0.5 * random.normal(), slopeSd * random.normal()];
        return (t) => draw(random, a + b * t + rowSd * random.normal());
      });
      const options = { formula: `${response} ~ t + (1 | g)`, family };
      const leads = await leadsOf(rows, options, "variance-component");
      return leads.map(({ code }) => code);
    };

    it("are overdispersion alone where each row has an effect", async () => {
      expect(await codesOf(0, 0.7)).toEqual(["overdispersion"]);
    });

    it("do not take a missing slope for overdispersion", async () => {
      expect((await codesOf(0.4, 0))[0]).toBe("slope");
    });
  });

  it("name the parameter of a curve that may vary", async () => {
    const [first] = await leadsOf(exampleData("soybean"), SOYBEAN, "coarsened");
    expect(first).toMatchObject({
      code: "slope",
      term: "1",
      parameter: "xmid",
    });
  });
});
