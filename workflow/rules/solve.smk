# A rule for each solver of the config.
for name in experiment.solve_rules:

    rule:
        """Make one shard of a solver's runs."""
        name:
            name
        input:
            instances=lambda wildcards: experiment.outputs_of(["generate"], checkpoints),
        output:
            experiment.shard_path(name),
        log:
            experiment.shard_log(name),
        resources:
            ftfvs_cores=1,
            runtime=experiment.minutes(name),
            mem_mb=experiment.memory_mb(name),
        params:
            job=experiment.job,
            folder=experiment.folder,
            step=name,
        run:
            shell(
                "exec {params.job:q} $PPID {params.folder:q} {params.step} {wildcards.shard} {wildcards.of}"
                " &>{log:q}"
            )


if experiment.has_certificates:

    # It waits for the solvers, so that it disturbs no timed run and knows their best solutions.
    rule certify:
        """Find and check the certificates of one shard of the instances."""
        input:
            runs=lambda wildcards: experiment.outputs_of(experiment.solve_rules, checkpoints),
        output:
            experiment.shard_path("certify"),
        log:
            experiment.shard_log("certify"),
        resources:
            ftfvs_cores=1,
            runtime=experiment.minutes("certify"),
            mem_mb=experiment.memory_mb("certify"),
        params:
            job=experiment.job,
            folder=experiment.folder,
        run:
            shell(
                "exec {params.job:q} $PPID {params.folder:q} certify {wildcards.shard} {wildcards.of} &>{log:q}"
            )
