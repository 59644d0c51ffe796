"""A cohort's page."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.atlas.presence import Presence, headline
from bbmf.calling.cohort import Cohort
from bbmf.outcomes.associations import Associations
from bbmf.plots.loci import arrange
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.posterior.fit import Fit
from bbmf.report import cohort_tables, factor_rows, findings, heatmaps, outcome_tables, verdict
from bbmf.report.known_patterns import presence_table
from bbmf.report.label_checks import label_warnings
from bbmf.report.methods import checks_passed, methods_paragraph, recorded_settings
from bbmf.report.outputs import CAPTIONS
from bbmf.report.page import write_page
from bbmf.report.tables import make_table
from bbmf.report.through_time import describe_times

logger = logging.getLogger(__name__)


def cohort_report(
    path: Path,
    cohort: Cohort,
    fit: Fit,
    figures: Path,
    found: Associations | None,
    manuscript: Manuscript = PLAIN,
    presence: Presence | None = None,
) -> None:
    """Write the page. `figures` is the folder that holds the PNG files of this fit."""
    loci = arrange(fit)
    associations = found and manuscript.relabel(found)
    doubtful_labels = label_warnings(fit, found, manuscript)
    for warning in doubtful_labels + verdict.unmodelled_calls(loci, cohort.calls):
        logger.warning(warning)
    factors = factor_rows.describe_factors(fit, loci, associations)
    title, lead = findings.headline(fit, loci)
    inputs = {**fit.summary.get("inputs", {}), **(associations.inputs if associations else {})}
    times = describe_times(fit, manuscript)
    tables = [
        *(times["tables"] if times else []),
        cohort_tables.patient_table(fit, cohort.qc, associations, manuscript, presence),
        *([presence_table(presence)] if presence else []),
        *cohort_tables.stratum_tables(fit, loci, manuscript),
        *cohort_tables.peak_tables(cohort.peaks),
        cohort_tables.diagnostics_table(fit),
        make_table("inputs", pd.DataFrame(inputs.items(), columns=["File", "SHA-256"])),
    ]
    if associations:
        tables += outcome_tables.association_tables(associations, fit.carriers, manuscript)
    positions = heatmaps.shown_loci(fit, loci)
    names = [loci.names[position] for position in positions]
    maps = {
        "noun": loci.noun,
        "loci": names,
        "chromosomes": np.array(loci.chromosomes)[positions].tolist(),
        "genome": heatmaps.genome_map(fit, loci, positions, manuscript) if factors else None,
        "oncoprint": heatmaps.oncoprint_map(
            fit, loci, positions, cohort.copy_number, found, manuscript
        ),
    }
    context = {
        "title": title,
        "lead": lead,
        "synthetic": bool(fit.summary.get("synthetic")),
        "sources": list(fit.summary.get("inputs", {})),
        "summary": fit.summary,
        "verdict": {
            "computation": verdict.computation(fit.summary),
            "reliability": verdict.reliability(fit, factors, found),
            "misses": verdict.misses(fit, loci, cohort.calls),
        },
        "data_warnings": cohort.warnings,
        "label_warnings": doubtful_labels,
        "manuscript": manuscript,
        "factors": factors,
        "presence": presence,
        "atlas_headline": presence and headline(presence),
        "has_carriers": bool(factors) or (presence is not None and not presence.carriers.empty),
        "unit": fit.dataset.unit,
        "together": findings.occurring_together(fit),
        "links": findings.linked(fit, loci),
        "unexplained": findings.left_unexplained(fit, loci),
        "sure": factor_rows.SURE,
        "loci": loci,
        "maps": maps,
        "times": times,
        "associations": associations,
        "survival": associations and outcome_tables.survival_summary(associations, manuscript),
        "rank_was_chosen": fit.rank_curves is not None,
        "checks": checks_passed(fit.summary),
        "figures": figures,
        "captions": CAPTIONS,
        "methods": methods_paragraph(fit, loci, cohort, associations, presence),
        "settings": recorded_settings(fit),
    }
    write_page("cohort.html", path, context, tables, maps)
