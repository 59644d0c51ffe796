"""Every figure and table of the reproduction: how it is drawn, from what, and its caption."""

from typing import NamedTuple

from bbmf.paper.experiments import EXPERIMENTS

COHORT, FIRST, SECOND = ("cohort",), ("scenario1",), ("scenario2",)
BOTH = FIRST + SECOND
COMPARED = ("matrix", "truth", "fit", "Asso", "GreConD+")
CLUSTERED = "Rows and columns are ordered by complete linkage on cosine distance, computed once on"
BESIDE = (
    "The page sets the paper's values, from its own data sets, beside ours. What it calls GreConD+ "
    "may be plain GreConD, so compare both rows."
)


class Item(NamedTuple):
    """`name` is the file's stem. `{cohort}` in `text` becomes "cohort" or "synthetic cohort".

    A figure is drawn by `draw`, as module:function in bbmf.paper.figures, from those `parts` of
    each of `datasets`, or else from `table`. An item that nothing draws is a table.
    """

    name: str
    label: str
    title: str
    text: str
    draw: str = ""
    datasets: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    table: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label}. {self.title}" if self.label else self.title

    @property
    def module(self) -> str:
        return f"bbmf.paper.figures.{self.draw.partition(':')[0]}"

    def caption(self, synthetic: bool) -> str:
        text = self.text
        if "{cohort}" not in text and self.datasets != FIRST:
            text += " Scenario 2 takes its truth from the {cohort}."
        return text.format(cohort="synthetic cohort" if synthetic else "cohort")


# fmt: off
ITEMS = (
    Item("paper_and_ours", "", "The paper and ours",
         "Each claim and number in the paper beside ours, with a verdict computed from the data. "
         "A ranking holds if the method beats each rival in surely more than half of the "
         "replicates, and partly holds if the majority is within chance but the medians agree. "
         "A published number is consistent if it lies within the central 95% of our replicates; "
         "our first number is from our own single data set. Scenario 2 takes its truth from the "
         "{cohort}, not from the paper's patients, so its numbers need not agree. Rows marked "
         "“Our check”, which the page shows apart, are about what the paper does not report."),
    Item("figure_01", "Figure 1", "Asso and BMF reconstructions",
         "The calls of the {cohort}, their Boolean reconstruction by Asso, and the product of "
         "BMF's real-valued factors, taken before its penalty makes them binary. "
         f"{CLUSTERED} the data.",
         "reconstructions:motivation", COHORT, ("matrix", "Asso", "BMF")),
    Item("figure_02", "Figure 2", "From factors to noisy data",
         "Scenario 1. Each factor is a noisy block of arms, with its own prevalence. The truth is "
         "the Boolean product of W and H, and the data are the truth with cells flipped at random.",
         "products:simulation", FIRST, ("matrix", "truth")),
    Item("figure_03", "Figure 3", "From factors to noisy data",
         "Scenario 2. W and H are one posterior draw from the fit of the {cohort}, cut to 62 "
         "samples if it has more. The noise is as in Scenario 1.",
         "products:simulation", SECOND, ("matrix", "truth")),
    Item("figure_04", "Figure 4", "Similarity of true and estimated factors",
         "The Jaccard index of each true factor's arms and each estimated factor's, after the "
         "Hungarian algorithm has matched them. AFAS is the mean of the diagonal.",
         "similarity:jaccard_matrices", BOTH, COMPARED),
    Item("figure_05", "Figure 5", "True and estimated H",
         "The true H above each method's H, whose rows are matched to it.",
         "factor_matrices:aligned_factors", BOTH, COMPARED),
    Item("figure_06", "Figure 6", "AFAS by chain",
         "The similarity of H to the true H after burn-in, at up to 4,000 evenly spaced sweeps of "
         "each chain. Boxes show the median and the quartiles.",
         "chain_traces:afas_by_chain", BOTH, ("fit",)),
    Item("table1", "Table 1", "Reconstruction scores",
         "Each method's reconstruction against the noise-free truth, on one data set of each "
         "scenario. BBMF is the paper's model and its best draw; BBMF-adaptive is bbmf's adaptive "
         f"model. {BESIDE}"),
    Item("posterior_mean", "", "The best draw and the posterior mean",
         "Table 1's scores for BBMF's best draw, and for BBMF-mean: the cells that are 1 in most "
         "draws of the same chains."),
    Item("figure_07", "Figure 7", "Reconstruction minus truth",
         f"The cells that each method gets wrong. {CLUSTERED} the truth.",
         "reconstructions:differences", BOTH, COMPARED),
    Item("table2", "Table 2", "Cells of the reconstruction minus the truth",
         "At −1 a true 1 is missed, at 0 the cell is right, and at +1 a 1 is added. "
         f"{BESIDE}"),
    Item("figure_08", "Figure 8", "The truth and its reconstructions",
         f"The noise-free truth above each method's reconstruction. {CLUSTERED} the truth.",
         "reconstructions:of_truth", BOTH, COMPARED),
    Item("figure_09", "Figure 9", "BBMF's bicliques",
         "A biclique joins each of its samples to each of its arms, whose names are bold. Together "
         "they are the reconstruction. They are matched to the true factors, so C1 is F1 of "
         "Figures 4 and 5, and so on.",
         "biclique_maps:heatmaps", SECOND, ("truth", "fit")),
    Item("figure_10", "Figure 10", "BBMF's factorization",
         "The best draw of W and H for the {cohort}, and their Boolean product.",
         "products:fitted", COHORT, ("fit",)),
    Item("figure_11", "Figure 11", "Hyperdiploid arms by biclique",
         "The arms of chromosomes 3, 5, 7, 9, 11, 15, 19 and 21, by which bicliques of the "
         "{cohort} hold them.",
         "venn:hyperdiploid_arms", COHORT, ("fit",)),
    Item("figure_12", "Figure 12", "Data and reconstruction",
         f"The calls of the {{cohort}} beside BBMF's reconstruction. {CLUSTERED} the data.",
         "reconstructions:of_cohort", COHORT, ("matrix", "fit")),
    Item("figure_13", "Figure 13", "BBMF's bicliques",
         "The bicliques of the {cohort}, each among all samples and all arms. The names of its "
         "arms are bold. C1 is F1 of Figure 10, and so on.",
         "biclique_maps:heatmaps", COHORT, ("fit",)),
    Item("bicliques", "", "The bicliques' arms and samples",
         "Every arm and every sample in each factor of the {cohort}."),
    Item("figure_S1", "Figure S1", "Traces", "Each chain after burn-in, in Scenario 1.",
         "chain_traces:traces", FIRST, ("fit",)),
    Item("figure_S2", "Figure S2", "Traces", "Each chain after burn-in, in Scenario 2.",
         "chain_traces:traces", SECOND, ("fit",)),
    Item("figure_S3", "Figure S3", "Traces", "Each chain after burn-in, for the {cohort}.",
         "chain_traces:traces", COHORT, ("fit",)),
    Item("replicates", "", "Every method on every replicate",
         "Each dot is a new data set. The diamonds are the paper's values, from its one data set. "
         "BBMF-mean, the thresholded posterior mean, has no factors and so no AFAS.",
         "distributions:replicates", table="replicates_trials"),
    Item("replicate_summary", "", "Scores over the replicates",
         "median_low and median_high bound a 95% confidence interval of the median. The central "
         "95% of the replicates lie between low and high."),
    Item("win_rates", "", "Paired win rates",
         "The share of replicates in which a method's error rate is below its rival's on the same "
         "data. A tie counts half.",
         "win_rates:win_rates", table="win_rates"),
    Item("win_rates", "", "Paired comparisons of the error rate",
         "Wins, ties and losses of each method against each rival, and the mean of the method's "
         "error rate minus the rival's, with 95% intervals."),
    Item("chain_length", "", "Short and full chains",
         "The error rate after the replicates' short chains and after the full ones, on the same "
         "data sets, and the mean of short minus full with its 95% interval. Full chains have the "
         "paper's length for BBMF, and the default length for BBMF-adaptive."),
    Item("noise_sweep", "", "Error against noise",
         "The same truths at each level of noise. Lines join medians, and bands are their 95% "
         "confidence intervals.",
         "noise_sweep:noise_sweep", table="noise_sweep"),
    Item("noise_sweep", "", "Scores at each level of noise",
         "The condition is the share of cells flipped."),
    Item("surplus_rank", "", "Fits with too large a rank",
         "Fits that are offered four more factors than the rank. With no spike every prior is "
         "flat, as in the paper. The spike is Beta(1, 99).",
         "distributions:surplus_rank", table="surplus_rank_trials"),
    Item("surplus_rank", "", "Factors used at too large a rank",
         "The effective rank counts the factors that hold a sample and an arm."),
    Item("unequal_noise", "", "Unequal noise rates",
         "Error rates when most of the noise removes ones, and when most of it adds them.",
         "distributions:unequal_noise", table="unequal_noise_trials"),
    Item("unequal_noise", "", "Scores and learned rates under unequal noise",
         "With lost ones, the true p11 is 0.65 and p10 0.05. With spurious ones, they are 0.95 "
         "and 0.35."),
)
# These are too long to read, so they are written but not shown.
RAW_TABLES = (
    Item("replicates", "", "Table 1 for every replicate", "AFAS is that of the point estimate."),
    *(Item(f"{experiment}_trials", "", f"Every trial of the experiment {experiment}",
           "A row for each condition, scenario, replicate and method.")
      for experiment in EXPERIMENTS),
)
# fmt: on

FIGURES = {item.name: item for item in ITEMS if item.draw}
TABLES = {item.name: item for item in ITEMS if not item.draw}
