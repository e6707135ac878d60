"""Which runs are left, and how Snakemake's jobs share them."""
