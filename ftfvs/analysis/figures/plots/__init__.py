"""The plots that a config asks for under `plots:`."""
