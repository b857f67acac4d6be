import { fit } from "./src/index.js";
import { Random } from "./src/numeric/random.js";
import { logGamma } from "./src/numeric/special.js";
for (const [G, n, sd, df] of [
  [60, 2, 2, 3],
  [60, 2, 20, 2],
  [40, 3, 8, 2],
  [30, 4, 30, 1.5],
  [30, 6, 3, 1],
]) {
  const out = [];
  for (let s = 1; s <= 8; s++) {
    const r = new Random(s);
    const ys = [...Array(G)].map(() => {
      const b = sd * r.normal();
      return [...Array(n)].map(
        () => b + r.normal() / Math.sqrt((2 * r.gamma(df / 2)) / df),
      );
    });
    const m = fit(
      ys.flatMap((a, g) => a.map((y) => ({ g, y }))),
      { formula: "y~(1|g)", family: "student" },
    );
    const { scale, df: v } = m.residual,
      S = Math.sqrt(m.random[0].covariance[0][0]),
      mu = m.fixed[0].estimate;
    const c =
      Math.exp(logGamma((v + 1) / 2) - logGamma(v / 2)) /
      Math.sqrt(v * Math.PI) /
      scale;
    let ll = 0;
    const h = Math.min(scale / S / 4, 0.2);
    for (const a of ys) {
      let t = 0;
      for (let u = -8; u < 8; u += h) {
        let p = (h * Math.exp((-u * u) / 2)) / Math.sqrt(2 * Math.PI);
        for (const y of a)
          p *= c * (1 + ((y - mu - S * u) / scale) ** 2 / v) ** (-(v + 1) / 2);
        t += p;
      }
      ll += Math.log(t);
    }
    out.push(
      `${(m.logLik - ll).toExponential(0)}/${m.integration.nodes}${m.notes.map((n) => " " + n.code).join()}`,
    );
  }
  console.log(G, n, sd, df, out.join(" | "));
}
