"""How much of a change in the answer each changed assumption accounts for: Shapley values.

A change's share is its effect averaged over the orders in which the changes could be made. The shares add up
to the whole change. With many changes the average is over a fixed sample of orders, each also reversed.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from trialspec.dsl.diagnostics import SpecError
from trialspec.dsl.differences import Difference, Group, differences, groups, hybrid, merged
from trialspec.dsl.model import Study

from .arrays import stream
from .results import Row
from .rows import rows_of
from .score import Scores

MOST_EXACT = 8
ORDERS = 32


@dataclass(frozen=True)
class Share:
    words: str
    paths: tuple[str, ...]
    amount: float
    share: float | None


@dataclass(frozen=True)
class Amendment:
    """`method` is exact, sampled, or none if the changes cannot be separated. `change` is in the unrounded answer."""

    old: Row
    new: Row
    differences: tuple[Difference, ...]
    change: float | None
    shares: tuple[Share, ...]
    method: str
    orders: int


def amendment(old: Study, new: Study) -> Amendment:
    scores = Scores()
    before, after = rows_of(old, scores)[0], rows_of(new, scores)[0]
    found, parts = tuple(differences(old, new)), groups(old, new)
    same_question = before.solved_for.partition(".")[2] == after.solved_for.partition(".")[2]
    if before.unrounded is None or after.unrounded is None or not same_question:
        return Amendment(before, after, found, None, (), "none", 0)
    change = after.unrounded - before.unrounded
    structural = [part for part in parts if part.structural]
    joined = [merged("The structure of the trial", structural), *(part for part in parts if not part.structural)]
    for players in (parts, *([joined] if len(structural) > 1 else [])):
        try:
            amounts = _shapley(old, new, players, before, after.unrounded, scores)
        except SpecError:
            continue
        moved = abs(change) > 1e-9 * abs(before.unrounded)
        shares = (
            Share(player.words, _paths(player), amount, amount / change if moved else None)
            for player, amount in zip(players, amounts, strict=True)
        )
        method = "exact" if len(players) <= MOST_EXACT else "sampled"
        ranked = tuple(sorted(shares, key=lambda share: -abs(share.amount)))
        return Amendment(before, after, found, change, ranked, method, ORDERS * (method == "sampled"))
    return Amendment(before, after, found, change, (), "none", 0)


def _paths(group: Group) -> tuple[str, ...]:
    return tuple(difference.latest.path for difference in group.differences)


def _shapley(old: Study, new: Study, players: list[Group], before: Row, last: float, scores: Scores) -> list[float]:
    count = len(players)

    @cache
    def answer(applied: frozenset[int]) -> float:
        if len(applied) == count:
            return last
        chosen = [players[index] for index in sorted(applied)]
        row = rows_of(hybrid(old, new, chosen), scores, strict=True)[0] if chosen else before
        if row.unrounded is None or row.solved_for != before.solved_for:
            raise SpecError
        return row.unrounded

    def gain(player: int, others: frozenset[int]) -> float:
        return answer(others | {player}) - answer(others)

    amounts = [0.0] * count
    if count <= MOST_EXACT:
        for player in range(count):
            for size in range(count):
                subsets = combinations(set(range(count)) - {player}, size)
                amounts[player] += sum(gain(player, frozenset(s)) for s in subsets) / count / math.comb(count - 1, size)
        return amounts
    rng = stream(0, "orders")
    for _ in range(ORDERS // 2):
        drawn = rng.permutation(count).tolist()
        for order in (drawn, drawn[::-1]):
            for place, player in enumerate(order):
                amounts[player] += gain(player, frozenset(order[:place])) / ORDERS
    return amounts
