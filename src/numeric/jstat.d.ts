// The parts of jStat that are used. The package has no types of its own.
declare module "jstat" {
  const jStat: {
    studentt: { inv(p: number, df: number): number };
    tukey: {
      cdf(q: number, means: number, df: number): number;
      inv(p: number, means: number, df: number): number;
    };
  };
  export default jStat;
}
