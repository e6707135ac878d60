# The default experiment: small enough for a laptop, and wide enough to test every claim.
seed: 1
repeats: 1
limits: {seconds: 5, memory_mb: 4096}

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
  brute: {}

families:
  # Graphs small enough for the definition itself.
  tiny:
    generator: gnm
    parameters: {n: 12, m: [15, 18, 22]}
    count: 4
    certificates: true
    solvers: &tiny [approx, local, lp-round, fpt, fpt-degree, kernel, ilp, ilp-plain, brute]
  multigraph:
    generator: multigraph
    parameters: {n: 12, m: [14, 20], parallel: 0.15}
    count: 4
    certificates: true
    solvers: *tiny

  # Graphs large enough to tell the solvers apart.
  mid-size:
    generator: gnm
    parameters: {n: [30, 38, 46], m: [55, 65, 75]}
    count: 5
    solvers: [approx, local, lp-round, fpt, kernel, ilp, ilp-plain]

  # The approximation's ratio. At d = 0 the optimum judges its first part.
  gnp:
    generator: gnp
    parameters: {n: [20, 32], p: [0.08, 0.11, 0.14]}
    count: 3
    faults: [0, 1]
    solvers: &ratio [approx, local, lp-round, kernel, ilp, ilp-plain]
  regular:
    generator: regular
    parameters: {n: [20, 30], degree: [3, 4]}
    count: 3
    solvers: *ratio
  preferential:
    generator: preferential
    parameters: {n: [30, 60], attach: 2}
    count: 3
    solvers: *ratio
  geometric:
    generator: geometric
    parameters: {n: [30, 60], radius: 0.2}
    count: 3
    solvers: *ratio
  grid:
    generator: grid
    parameters: {rows: [4, 6], columns: [5, 7]}
    solvers: *ratio

  tight:
    generator: tight
    parameters: {k: [23, 50, 100]}
    solvers: [approx, local, lp-round, ilp]

  # The same with weights.
  uniform-weights:
    generator: gnm
    parameters: &weighted-graphs {n: 30, m: [40, 50, 65]}
    count: 3
    weights: uniform
    faults: [0, 1]
    solvers: &weighted [approx, local, lp-round, ilp, ilp-plain]
  heavy-tailed-weights:
    generator: gnm
    parameters: *weighted-graphs
    count: 3
    weights: heavy-tailed
    solvers: *weighted
  degree-weights:
    generator: gnm
    parameters: *weighted-graphs
    count: 3
    weights: degree
    solvers: *weighted

  # The FPT algorithms against k, and against n.
  planted-by-k:
    generator: planted
    parameters: {n: 60, k: [3, 4, 5, 6]}
    count: 3
    solvers: [approx, fpt, fpt-paper, fpt-degree, ilp]
  planted-low-k:   # with no pruning, fpt-degree needs seconds from k = 6 on
    generator: planted
    parameters: {n: 40, k: [3, 4, 5]}
    count: 2
    solvers: [fpt-paper, fpt-degree-bare, ilp]
  planted-by-n:
    generator: planted
    parameters: {n: [100, 200, 400, 800], k: 4}
    count: 3
    solvers: [approx, fpt, fpt-paper, ilp]
  planted-decoys:
    generator: planted
    parameters: {n: 100, k: [4, 6, 8], decoys: true}
    count: 3
    solvers: [approx, local, fpt, fpt-degree, ilp]
  hub-paths:   # where fpt-degree reaches its 2-SAT stage
    generator: hub-paths
    parameters: {hubs: 2, paths: [3, 4]}
    count: 3
    solvers: [fpt-degree, fpt-degree-bare, ilp-plain]

  # The FPT algorithm with more faults.
  tiny-cubic:
    generator: regular
    parameters: {n: [10, 12], degree: 3}
    count: 3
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
    parameters: {n: [6, 12, 18, 24], p: [0.15, 0.4]}
    count: 3
    solvers: [approx, local, ilp, ilp-plain]

  # What each further fault costs.
  faults:
    generator: grid
    parameters: {rows: [3, 4], columns: [4, 6]}
    faults: [0, 1, 2, 3]
    solvers: &any-d [approx, lp-round, ilp]
  sparse-faults:
    generator: gnm
    parameters: {n: 40, m: [44, 50]}
    count: 4
    faults: [0, 1, 2, 3]
    solvers: *any-d
  real:
    generator: real
    parameters: {name: [karate, les-miserables, florentine, davis]}
    faults: [0, 1, 2, 3]
    solvers: [approx, local, lp-round, ilp]
