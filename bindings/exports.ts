/** An address in the module's memory; 0 marks an optional array as absent. */
export type Ptr = number;

/** What assembly/index.ts exports. */
export interface Exports {
  memory: WebAssembly.Memory;
  allocate(bytes: number): Ptr;
  reset(): void;
  columnDot(x: Ptr, y: Ptr, count: number): number;
  projectOut(q: Ptr, squares: number, x: Ptr, count: number): number;
  orthogonalise(
    columns: Ptr,
    rows: number,
    count: number,
    unit: number,
    aliased: number,
    sizes: Ptr,
    combinations: Ptr,
  ): void;

  createDesign(
    rows: number,
    largestCluster: number,
    starts: Ptr,
    predictors: number,
    offsets: Ptr,
    fixedCount: number,
    fixed: Ptr,
    fixedPredictors: Ptr,
    effectCount: number,
    effects: Ptr,
    effectPredictors: Ptr,
    extras: Ptr,
    subgroups: Ptr,
    auxiliary: Ptr,
  ): Ptr;
  createAuxiliary(
    rows: number,
    predictorCount: number,
    offsets: Ptr,
    parameterCount: number,
    columns: Ptr,
    predictorOf: Ptr,
  ): Ptr;
  createThresholds(rows: number, categoryCount: number, scores: Ptr): Ptr;
  createSample(
    count: number,
    clusters: Ptr,
    starts: Ptr,
    responses: Ptr,
    weights: Ptr,
  ): Ptr;

  randomState(): Ptr;
  drawUniform(): number;
  drawNormal(): number;
  drawNormals(count: number): Ptr;
  drawGamma(shape: number): number;
  drawPoisson(mean: number): number;
  drawBinomial(trials: number, probability: number): number;
  portableExp(x: number): number;
  portableLog(x: number): number;
  createConditionalMeans(
    program: Ptr,
    rows: number,
    inputs: Ptr,
    effectCount: number,
    z: Ptr,
    effectPredictors: Ptr,
    places: Ptr,
  ): Ptr;
  conditionalMeansAt(means: Ptr, effects: Ptr, out: Ptr): number;
  createResponseSampler(
    code: number,
    zeros: number,
    rows: number,
    trials: Ptr,
    precisions: Ptr,
    zeroChances: Ptr,
    power: number,
    df: number,
    scores: Ptr,
    thresholds: Ptr,
    thresholdCount: number,
  ): Ptr;
  correlateErrors(
    sampler: Ptr,
    order: Ptr,
    previous: Ptr,
    correlations: Ptr,
  ): void;
  drawResponses(sampler: Ptr, mus: Ptr, out: Ptr): number;

  createFamilyFor(design: Ptr, code: number, zeros: number): Ptr;
  createGlm(design: Ptr, family: Ptr): Ptr;
  createLogisticIntercept(design: Ptr): Ptr;
  createCoarsenedGlm(
    design: Ptr,
    family: Ptr,
    totals: boolean,
    mostSubgroups: number,
  ): Ptr;
  createProgram(
    parameters: number,
    covariates: number,
    length: number,
    code: Ptr,
  ): Ptr;
  createObservedErrors(rows: number): Ptr;
  createAverageErrors(
    rows: number,
    mostSubgroups: number,
    correlated: boolean,
  ): Ptr;
  createMaximumErrors(rows: number, mostSubgroups: number): Ptr;
  createNonlinearDensity(
    design: Ptr,
    program: Ptr,
    errors: Ptr,
    powered: boolean,
    centre: number,
    correlation: number,
  ): Ptr;

  createRule(
    adaptive: boolean,
    exact: boolean,
    count: number,
    axisPoints: number,
    nodes: Ptr,
    logWeights: Ptr,
  ): Ptr;
  createIntegrator(
    density: Ptr,
    sample: Ptr,
    entryCount: number,
    entryRows: Ptr,
    entryColumns: Ptr,
    tilted: boolean,
  ): Ptr;
  integrate(
    integrator: Ptr,
    rule: Ptr,
    parameters: Ptr,
    scales: Ptr,
    modes: Ptr,
    logs: Ptr,
    scores: Ptr,
    hessian: Ptr,
    moments: Ptr,
    byRow: Ptr,
  ): number;
  createRatioColumns(
    values: Ptr,
    units: number,
    shares: Ptr,
    width: number,
  ): Ptr;
  sumRatios(
    density: Ptr,
    sample: Ptr,
    quadratic: boolean,
    theta: Ptr,
    scales: Ptr,
    nodes: Ptr,
    count: number,
    marginalLogs: Ptr,
    sums: Ptr,
    columns: Ptr,
    marginalScores: Ptr,
    size: number,
    slopes: Ptr,
  ): void;
  averageMeans(
    program: Ptr,
    design: Ptr,
    nodes: Ptr,
    weights: Ptr,
    nodeCount: number,
    means: Ptr,
    slopes: Ptr,
  ): void;
  patternProbabilities(
    program: Ptr,
    design: Ptr,
    nodes: Ptr,
    weights: Ptr,
    count: number,
    width: number,
    transition: Ptr,
    probabilities: Ptr,
  ): void;

  createFamilyRows(
    design: Ptr,
    loadings: Ptr,
    responses: Ptr,
    family: Ptr,
    quadratic: boolean,
    dispersed: boolean,
    working: Ptr,
    orientation: number,
  ): Ptr;
  createNormalRows(
    design: Ptr,
    loadings: Ptr,
    responses: Ptr,
    program: Ptr,
    powered: boolean,
    centre: number,
    correlation: number,
    previous: Ptr,
  ): Ptr;
  createPosterior(rows: Ptr, factor: Ptr): Ptr;
  setPosteriorCovariance(posterior: Ptr, lambda: Ptr, scales: Ptr): void;
  updatePosterior(posterior: Ptr, theta: Ptr, metric: Ptr): number;
  posteriorGradient(posterior: Ptr): Ptr;

  createResiduals(count: number): Ptr;
  updateResiduals(residuals: Ptr, posterior: Ptr, indices: Ptr): void;
  residualScale(residuals: Ptr): number;
  skewnessScore(residuals: Ptr): number;
  kurtosisScore(residuals: Ptr): number;
  largestResidual(residuals: Ptr): number;
  getStudentised(residuals: Ptr, out: Ptr): void;
  varianceTrend(residuals: Ptr, column: Ptr): number;
  covarianceScore(first: Ptr, second: Ptr): number;

  coefficientScore(
    posterior: Ptr,
    column: Ptr,
    target: number,
    studentised: boolean,
  ): number;
  linkScore(posterior: Ptr, studentised: boolean, work: Ptr): number;
  createComponentScore(
    posterior: Ptr,
    cells: number,
    order: Ptr,
    starts: Ptr,
  ): Ptr;
  componentScore(
    score: Ptr,
    column: Ptr,
    target: number,
    studentised: boolean,
  ): number;
  dispersionScore(posterior: Ptr, work: Ptr): number;
  dispersionTrend(posterior: Ptr, column: Ptr): number;
  serialScore(posterior: Ptr, previous: Ptr, work: Ptr): number;
  createZeroScore(posterior: Ptr, atZero: Ptr): Ptr;
  zeroScore(score: Ptr): number;

  createLoadings(
    rows: number,
    width: number,
    entryCount: number,
    entryRows: Ptr,
    entryColumns: Ptr,
    columns: Ptr,
    places: Ptr,
  ): Ptr;
  loadingValues(loadings: Ptr): Ptr;
  createSparseFactor(size: number, starts: Ptr, rows: Ptr): Ptr;
  factorEntries(factor: Ptr): Ptr;
  solveWithFactor(factor: Ptr, x: Ptr): void;
  invertFactor(factor: Ptr): void;
  selectedInverse(factor: Ptr): Ptr;
  createSparseLaplace(
    design: Ptr,
    family: Ptr,
    loadings: Ptr,
    factor: Ptr,
    responses: Ptr,
    quadratic: boolean,
  ): Ptr;
  evaluateLaplace(laplace: Ptr, parameters: Ptr, scales: Ptr): number;
  jointMode(laplace: Ptr): Ptr;
  keepJointMode(laplace: Ptr): void;
  differentiateLaplace(laplace: Ptr, restriction: Ptr, gradient: Ptr): void;
  offsetScores(laplace: Ptr): Ptr;
  logScaleScores(laplace: Ptr): Ptr;
  rowCurvatures(laplace: Ptr): Ptr;
  createRestriction(laplace: Ptr): Ptr;
  evaluateRestriction(laplace: Ptr, restriction: Ptr, information: Ptr): number;

  createCompression(design: Ptr, cellCount: number): Ptr;
  createWhitening(design: Ptr, correlation: number, scaled: boolean): Ptr;
  createLinear(design: Ptr, transform: Ptr, cells: Ptr, factor: Ptr): Ptr;
  setLinearResponses(linear: Ptr, responses: Ptr): void;
  evaluateLinear(
    linear: Ptr,
    parameters: Ptr,
    variance: number,
    restricted: boolean,
    estimates: Ptr,
  ): number;
  differentiateLinear(linear: Ptr, parameters: Ptr, gradient: Ptr): void;
  getFixedInformation(linear: Ptr, out: Ptr): void;
  linearModes(linear: Ptr, beta: Ptr): Ptr;
  createAverageInformation(linear: Ptr): Ptr;
  getAverageInformation(average: Ptr, information: Ptr, cross: Ptr): void;
  createLinearScores(linear: Ptr): Ptr;
  getScoreProducts(scores: Ptr, out: Ptr): void;
}
