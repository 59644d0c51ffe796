import pytest

from bbmf.base import prose


@pytest.mark.parametrize(
    ("names", "expected"),
    [("", ""), ("a", "a"), ("ab", "a and b"), ("abc", "a, b and c"), ("abcde", "a, b and 3 more")],
)
def test_a_list_reads_as_english(names, expected):
    assert prose.listed(names, most=2) == expected


def test_nouns_agree_with_their_count():
    assert [prose.counted(1, "loss"), prose.counted(2000, "loss")] == ["1 loss", "2,000 losses"]


def test_rounding_never_says_none_or_all_of_a_part():
    shown = {0: "0%", 1e-5: "<0.1%", 0.004: "0.4%", 0.0099: "1%", 0.997: "99.7%", 0.9999: ">99.9%"}
    assert {share: prose.percent(share) for share in shown} == shown


def test_ratios_keep_two_digits():
    ratios = [1e-5, 0.0512, 1, 9.96, 12345]
    assert list(map(prose.ratio, ratios)) == ["<0.001", "0.051", "1.0", "10", ">1,000"]
