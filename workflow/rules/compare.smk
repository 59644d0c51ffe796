# With `compare`, the cohort is the new one. The rules that call, fit and associate it are a run's.

if config["compare"]:
    COMPARISON = in_cohort([*outputs.REPLICATION, *outputs.figures(config), "report.html"])

    ruleorder: replication > cohort_figures > more_cohort_figures
    ruleorder: replication > cohort_report

    rule replication:
        """Test the saved fit's factors in the cohort, and match them with the cohort's own."""
        input:
            data=COHORT_DATA,
            fit=fit_files("cohort"),
            associations=ASSOCIATIONS,
        output:
            COMPARISON,
            contents=CONTENTS["cohort"],
        log:
            "results/logs/replication.log",
        benchmark:
            "results/logs/replication.benchmark.tsv"
        resources:
            **PLACEMENT,
            mem_mb=growing(2000),
            runtime=growing(30),
        params:
            saved=saved_fit,
            manuscript=lambda wildcards: config["manuscript"],
            code=code("report"),
        script:
            "../scripts/replication.py"
