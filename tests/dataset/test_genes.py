import pytest

from bbmf.dataset import genes
from bbmf.dataset.genome import Region, chromosome_of


@pytest.mark.parametrize("build", ["hg19", "hg38"])
def test_every_driver_has_a_place_and_the_bands_cover_each_chromosome(build):
    assert genes.drivers().index.difference(genes.genes(build).index).empty
    for number, bands in genes.bands(build).groupby("chromosome"):
        assert [*bands["start"], chromosome_of(build, number).length + 1] == [1, *bands["end"] + 1]
    known = {"MYC": "8q24.21", "TP53": "17p13.1", "ERBB2": "17q12", "WHSC1": "4p16.3"}
    assert {gene: genes.band_of(genes.gene_region(gene, build), build) for gene in known} == known


def test_a_known_target_outranks_a_driver_of_mutations_and_any_gene_will_do_without_one():
    def named(kind, *place):
        return genes.likeliest_driver(Region("", *place), "hg19", kind)

    assert named("amp", 19, 30_000_000, 31_900_000) == "CCNE1"
    assert named("amp", 8, 129_000_000, 129_100_000) == "MYC"  # just beside it
    assert named("del", 17, 1, 20_000_000) == "TP53"
    assert named("del", 16, 78_300_000, 78_900_000) == "WWOX"


def test_the_drivers_on_an_arm_depend_on_its_change():
    assert genes.drivers_on_arm("7p", "amp")[0] == "EGFR"
    assert "EGFR" not in genes.drivers_on_arm("7p", "del")
    assert genes.drivers_on_arm("10q", "del")[0] == "PTEN"
