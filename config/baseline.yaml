# The runs whose answers and counters are stored in baseline.jsonl. `make test` checks them, and
# `make baseline` refreshes them. Weights are whole numbers, so that no CPU rounds them differently.
seed: 1
limits: {seconds: 120, memory_mb: 4096}

solvers:
  approx: {}
  local: {}
  lp-round: {}
  fpt: {}
  fpt-paper: {solver: fpt, options: {prune: 0}}
  fpt-degree: {}
  kernel: {}
  ilp: {}
  ilp-plain: {}
  brute: {}

families:
  multigraph:
    generator: multigraph
    parameters: {n: 12, m: [16, 22], parallel: 0.15}
    count: 2
  sparse:
    generator: gnm
    parameters: {n: 36, m: [46, 56]}
    count: 2
    solvers: [approx, local, fpt, fpt-degree, kernel, ilp]
  two-faults:
    generator: gnm
    parameters: {n: 16, m: 19}
    count: 2
    faults: 2
    solvers: [fpt, ilp]
  weighted:
    generator: gnm
    parameters: {n: 30, m: 55}
    count: 2
    weights: uniform
    faults: [0, 1, 2]
    solvers: [approx, local, lp-round, ilp, ilp-plain]
  planted:
    generator: planted
    parameters: {n: 60, k: [4, 5], decoys: [false, true]}
    solvers: [approx, fpt, fpt-paper, fpt-degree, ilp]
  large:
    generator: preferential
    parameters: {n: 500, attach: 2}
    faults: [0, 1]
    solvers: [approx, local]
  real:
    generator: real
    parameters: {name: [karate, florentine, davis]}
    faults: [1, 3]
    solvers: [approx, local, ilp]
