limits: {seconds: 0.1}

solvers:
  heur:
    command: [./heur, "--faults={faults}", "--seed={seed}"]
    build: [make]
    anytime: true
    sweep: {kick: [1, 2, 8]}
  local: {anytime: true}
  approx: {}

families:
  sparse:
    generator: gnm
    paired: {n: [100, 200, 400], m: [200, 400, 800]}
    count: 4
    known: best.csv

claims:
  near-best: {solver: heur, measure: gap, at_most: 0.5}

plots:
  gap-by-n: {kind: line, x: n, y: gap, hue: solver}
  gap-by-kick: {kind: box, x: kick, y: gap, solvers: [heur]}
