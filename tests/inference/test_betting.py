import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dacnb.inference.betting import Bet


def chance_of_winning(bet, chance, samples):
    """Exactly, by dynamic programming over the number of failures; and the wealth still in play."""
    failures = np.arange(samples + 1)
    needed = np.array([bet.to_win(0, each) for each in failures])
    playing, won = (failures == 0).astype(float), 0.0
    for n in range(1, samples + 1):
        playing = chance * playing + (1 - chance) * np.r_[0, playing[:-1]]
        wins = n - failures >= needed
        won, playing[wins] = won + playing[wins].sum(), 0
    alive = playing > 0
    return won, playing[alive] @ np.exp(bet.log_wealth(samples - failures[alive], failures[alive]))


@pytest.mark.parametrize("bound", [0.8639, 0.8457, 0.95])
@pytest.mark.parametrize("eps", [1e-6, 0.01, 0.5])
def test_the_exact_chance_that_a_fair_bet_ever_wins_is_within_its_error(eps, bound):
    bet = Bet(eps / 2, bound)
    won, wealth = chance_of_winning(bet, bound, 1500)
    # The weight of the games that never reach the goal tends to 0, so later wins are negligible.
    later = wealth * bet.error
    assert later < 1e-3 * bet.error
    assert 0.8 * eps / 2 < won + later <= eps / 2
    assert chance_of_winning(bet, bound - 0.02, 1500)[0] < won


@given(st.floats(0.01, 0.999), st.floats(1e-12, 0.4), st.integers(0, 30))
def test_the_game_is_fair_and_ends_at_the_first_wealth_that_suffices(bound, error, failures):
    bet = Bet(error, bound)
    assert np.dot([bound, 1 - bound], [bet.wealth([x])[1] for x in (True, False)]) == pytest.approx(
        1
    )
    *_, before, after = bet.wealth([False] * failures + [True] * bet.to_win(0, failures))
    assert before * (1 - 1e-9) < 1 / error <= after * (1 + 1e-9)


def test_the_expected_length_is_close_to_the_exact_median():
    bet = Bet(5e-7, 0.8639)
    assert (bet.to_win(), round(bet.expected(0.99))) == (116, 138)
    assert chance_of_winning(bet, 0.99, 120)[0] < 0.5 < chance_of_winning(bet, 0.99, 150)[0]
