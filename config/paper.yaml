# The experiment behind results/paper/: every figure shows a trend, every solver meets its limit
# somewhere, and every claim is tested.
seed: 1
repeats: 1
limits: {seconds: 3, memory_mb: 4096}

solvers:
  approx: {}
  local: {}
  lp-round: {}
  fpt: {}
  fpt-paper: {solver: fpt, options: {prune: 0}}   # the paper's whole search tree
  fpt-degree: {}
  fpt-degree-bare: {solver: fpt-degree, options: {prune: 0}}
  kernel: {}
  ilp: {}
  ilp-plain: {}

families:
  # Which solver? All of them, from easy graphs to those that none proves.
  cubic:
    generator: regular
    parameters: {n: [10, 14, 18, 26, 36, 48, 62, 80, 110, 160], degree: 3}
    count: 4
    solvers: &all [approx, local, lp-round, fpt, fpt-paper, fpt-degree, kernel, ilp, ilp-plain]
  preferential:
    generator: preferential
    parameters: {n: [20, 40, 70, 120, 250, 500, 1200, 3000], attach: 2}
    count: 3
    solvers: *all
  gnm:
    generator: gnm
    parameters: {n: [20, 35, 50], m: [45, 80, 140]}
    count: 4
    solvers: *all

  # Where the solvers that prove nothing meet their limit.
  large:
    generator: regular
    parameters: {n: [300, 1000, 3000, 10000, 30000], degree: 4}
    count: 2
    solvers: &heuristics [approx, local, lp-round]
  huge:
    generator: gnm
    parameters: {n: 1500000, m: 5000000}
    solvers: *heuristics

  # The approximation's ratio. With kernel and ilp-plain, also what the reduction rules remove and keep.
  gnp:
    generator: gnp
    parameters: &gnp {n: [20, 28, 38, 50, 66], p: [0.07, 0.1, 0.14, 0.2, 0.28, 0.4]}
    count: 14
    solvers: &ratio [approx, ilp]
  regular:
    generator: regular
    parameters: {n: [16, 24, 32, 40, 48], degree: [4, 5, 7]}
    count: 8
    solvers: &rules [approx, kernel, ilp, ilp-plain]
  geometric:
    generator: geometric
    parameters: {n: [30, 50, 80, 120], radius: [0.12, 0.15, 0.18]}
    count: 10
    certificates: true
    solvers: *rules
  multigraph:
    generator: multigraph
    parameters: {n: [40, 70, 120], m: [60, 100, 140], parallel: 0.1}
    count: 12
    solvers: *rules
  tight:
    generator: tight
    parameters: {k: [23, 30, 40, 60, 100, 200, 400, 1000]}
    solvers: *ratio

  # The same with weights.
  gnp-uniform:
    generator: gnp
    parameters: *gnp
    count: 6
    weights: uniform
    solvers: *ratio
  gnp-heavy-tailed:
    generator: gnp
    parameters: *gnp
    count: 6
    weights: heavy-tailed
    solvers: *ratio
  gnp-degree:
    generator: gnp
    parameters: *gnp
    count: 6
    weights: degree
    solvers: *ratio
  cubic-uniform:
    generator: regular
    parameters: {n: [16, 26, 40, 60], degree: 3}
    count: 12
    weights: uniform
    faults: [0, 1]   # at d = 0 the optimum judges the approximation's first part
    solvers: [approx, local, lp-round, ilp]

  # The ratio from 20 vertices to 125,000. Where ilp proves no optimum, its solution and bound enclose it.
  cubic-by-n:
    generator: regular
    parameters: {n: &sizes [20, 30, 50, 80, 200, 1000, 5000, 25000, 125000], degree: 3}
    limits: &longer {seconds: 20}
    solvers: *ratio
  preferential-by-n:
    generator: preferential
    parameters: {n: *sizes, attach: 3}
    limits: *longer
    solvers: *ratio
  grid-by-n:
    generator: grid
    paired:
      rows: [4, 5, 7, 9, 14, 32, 71, 158, 353]
      columns: [5, 6, 7, 9, 14, 32, 71, 158, 354]
    limits: *longer
    solvers: *ratio
  gnm-uniform-by-n:
    generator: gnm
    paired:
      n: *sizes
      m: [40, 60, 100, 160, 400, 2000, 10000, 50000, 250000]
    weights: uniform
    limits: *longer
    solvers: *ratio

  # The FPT algorithms against k and against n. The optimum is planted, so a timeout still has its k.
  planted:
    generator: planted
    parameters: {n: 60, k: [3, 4, 5, 6, 7, 8, 9]}
    count: 4
    solvers: [approx, fpt-paper, fpt-degree-bare]
  decoys:
    generator: planted
    parameters: {n: 60, k: [3, 4, 5, 6, 7, 8, 9], decoys: true}
    count: 4
    solvers: [approx, fpt-paper]
  planted-high-k:
    generator: planted
    parameters: {n: 200, k: [5, 10, 15, 20, 25, 30, 35, 40, 50]}
    count: 5
    solvers: &pruned [approx, fpt, fpt-degree]
  decoys-high-k:
    generator: planted
    parameters: {n: 200, k: [5, 10, 15, 20, 25, 30, 35, 40, 50], decoys: true}
    count: 5
    solvers: *pruned
  planted-by-n:
    generator: planted
    parameters: {n: [50, 100, 200, 400, 800, 1600, 3200], k: [3, 4, 5], decoys: [false, true]}
    count: 2
    solvers: [fpt, fpt-paper]
  hub-paths:   # where fpt-degree reaches its 2-SAT stage
    generator: hub-paths
    parameters: {hubs: 2, paths: [3, 4]}
    count: 8
    solvers: [fpt-degree, fpt-degree-bare, ilp-plain]

  # The FPT algorithm with more faults.
  tiny-cubic:
    generator: regular
    parameters: {n: [10, 12], degree: 3}
    count: 8
    faults: [2, 3]
    solvers: &more-faults [fpt, ilp-plain]
  tiny-grid:
    generator: grid
    parameters: {rows: 3, columns: 4}
    faults: [2, 3]
    solvers: *more-faults

  # OPT(H) = VC(G) + 2.
  vc-reduction:
    generator: vc-reduction
    parameters: {n: [5, 10, 15, 20, 30, 40, 50, 60], p: [0.05, 0.1, 0.2, 0.4]}
    count: 8
    solvers: *ratio
  vc-cubic:
    generator: regular
    parameters: {n: [70, 90, 110, 130], degree: 3}
    count: 4
    reduction: vertex-cover
    solvers: [ilp]

  # What each further fault costs.
  sparse:
    generator: gnm
    parameters: {n: [50, 60], m: [60, 70]}
    count: 20
    faults: [0, 1, 2, 3]
    solvers: &any-d [lp-round, ilp]
  small-cubic:
    generator: regular
    parameters: {n: [20, 30, 40], degree: 3}
    count: 15
    faults: [0, 1, 2, 3]
    solvers: *any-d
  grid:
    generator: grid
    parameters: {rows: [3, 4, 5, 6], columns: [5, 7, 8, 9]}
    faults: [0, 1, 2, 3]
    solvers: [approx, local, lp-round, ilp]
  real:
    generator: real
    parameters: {name: [karate, les-miserables, florentine, davis]}
    certificates: true
    faults: [0, 1, 2, 3]
    solvers: [approx, local, lp-round, kernel, ilp, ilp-plain]
