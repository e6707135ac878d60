# `snakemake --cores N` runs the default experiment; add `--configfile FILE` for your own.
# The rules lie under workflow/, which is installed with the package, so `ftfvs run` has them anywhere.


include: "workflow/Snakefile"


# An included file cannot set this itself, and a module must not.
if workflow.modifier.is_main_snakefile():
    workflow.default_target = "all"
