"""What is known of the CoMMpass myelomas and of TCGA's gliomas."""

import pandas as pd
import pytest

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings

pytestmark = pytest.mark.slow
SHORT = {"model": "adaptive", "chains": 2, "sweeps": 1000, "threads": 1}


def test_hyperdiploidy_has_its_known_hazard_and_odds_ratios(real_data):
    cohort = binarize([real_data / "cohorts/commpass_gistic_broad_values_by_arm.txt"])
    result = bbmf.associate(
        bbmf.fit(cohort.matrix, 1, **SHORT),
        real_data / "cohorts/commpass_clinical.tsv",
        adjust=["D_PT_age", "D_PT_iss"],
        survival_time="ttcos",
        survival_event="censos",
    )
    found = result.hazards.loc[0, ["hazard_ratio", "low", "high"]]
    assert found.tolist() == pytest.approx([0.79, 0.58, 1.08], abs=0.03)
    odds = result.effects.set_index("column").odds_ratio
    translocations = odds[["SeqWGS_CCND1_CALL", "SeqWGS_WHSC1_CALL"]]
    assert translocations.tolist() == pytest.approx([0.03, 0.13], abs=0.01)
    assert "ttcpfs" not in odds


def test_the_factor_of_7_and_10_marks_glioblastoma_in_a_table_of_patients(real_data):
    clinical = pd.read_csv(real_data / "cohorts/tcga_clinical.tsv.gz", sep="\t", index_col=0)
    gliomas = clinical[clinical.Type.isin(["GBM", "LGG"]) & clinical.index.str.endswith("-01")]
    calls = real_data / "cohorts/tcga_taylor2018_S2_armcalls.tsv.gz"
    matrix = binarize([calls], CallingSettings(events="both")).matrix
    fit = bbmf.fit(matrix.loc[gliomas.index], 3, **SHORT)
    result = bbmf.associate(fit, gliomas.set_axis(gliomas.index.str[:12]))
    marked = result.enrichments.query("odds_ratio > 1").groupby("factor")["level"].agg(set)
    assert "GBM" in marked[fit.H["10q_loss"].idxmax()]
