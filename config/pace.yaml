# The 100 public graphs of PACE 2016, track B. They are fetched once from their organisers' repository.
# To use a folder of *.graph files instead:  PACE_DATA=path/to/graphs ftfvs run config/pace.yaml
seed: 1
limits: {seconds: 10, memory_mb: 4096}

solvers:
  approx: {}
  ilp: {}

families:
  pace2016:
    source:
      git: https://github.com/ckomus/PACE-fvs
      commit: 7d0b1580bd5bacd1efde625abc461240d9095609
      path: public
      local: ${PACE_DATA}
    files: "*.graph"
