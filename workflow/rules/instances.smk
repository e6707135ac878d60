if experiment.sources:

    # A checkpoint, since the files decide how many instances and jobs there are.
    checkpoint fetch:
        """Fetch one `source` into the user's cache, unless it is there."""
        output:
            experiment.path("work/sources/{source}.txt"),
        log:
            experiment.path("logs/jobs/fetch.{source}.log"),
        localrule: True
        params:
            job=experiment.job,
            folder=experiment.folder,
            source=experiment.source_argument,
        run:
            shell("exec {params.job:q} $PPID {params.folder:q} fetch {params.source:q} 2> >(tee {log:q} >&2)")


rule generate:
    """Generate or read one shard of the instances."""
    input:
        sources=lambda wildcards: experiment.fetched(),
    output:
        experiment.shard_path("generate"),
    log:
        experiment.shard_log("generate"),
    localrule: True
    resources:
        ftfvs_cores=1,
    params:
        job=experiment.job,
        folder=experiment.folder,
    run:
        shell(
            "exec {params.job:q} $PPID {params.folder:q} generate {wildcards.shard} {wildcards.of} &>{log:q}"
        )
