"""Judge the claim that one method beats others, replicate by replicate."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from bbmf.paper import summaries
from bbmf.paper.claims.verdicts import Finding, grade


class Ranking(NamedTuple):
    """The claim that `method` has the lowest or the highest value of a measure."""

    claim: str
    method: str
    measure: str
    lowest: bool


def judge(
    topic: str, ranking: Ranking, paper: str, replicates: pd.DataFrame, methods: Sequence[str]
) -> Finding:
    """Holds if every win rate is surely above one half.

    Partly holds if every one is above it, and the medians agree.
    """
    claim, method, measure, lowest = ranking
    values = summaries.by_method(replicates, measure)
    duels = {
        rival: summaries.duel(values[method], values[rival], lower_wins=lowest)
        for rival in methods
        if rival != method
    }
    medians = values[[*duels, method]].median()
    leads = method == (medians.idxmin() if lowest else medians.idxmax())
    side = "below" if lowest else "above"
    against = [
        f"{side} {rival} ({values[rival].median():.3f}) in {duel['wins']} of {len(values)}"
        for rival, duel in duels.items()
    ]
    return Finding(
        topic,
        claim,
        paper,
        ours="; ".join([f"median {values[method].median():.3f}", *against]),
        verdict=grade(
            fully=all(duel["win_rate_low"] > 0.5 for duel in duels.values()),
            partly=leads and all(duel["win_rate"] > 0.5 for duel in duels.values()),
        ),
        data=replicates["data"].iloc[0],
    ).given(len(values))
