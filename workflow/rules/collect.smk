rule collect:
    """Gather the runs that the config asks for from the cache."""
    input:
        runs=lambda wildcards: experiment.outputs_of(experiment.solve_rules, checkpoints),
        certificates=lambda wildcards: experiment.outputs_of(
            ["certify"] * experiment.has_certificates, checkpoints
        ),
    output:
        manifest=experiment.path("manifest.json"),
        records=experiment.path("records.jsonl.gz"),
    log:
        experiment.path("logs/jobs/collect.log"),
    localrule: True
    params:
        job=experiment.job,
        folder=experiment.folder,
    run:
        shell("exec {params.job:q} $PPID {params.folder:q} collect &>{log:q}")
