import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from condenser_cfd import InputError, gci
from condenser_cfd.studies.richardson import gci_of_spacings

CLOSE = (129, 100, 50), (258, 129, 100), (172, 131, 100)


# Celik et al. (2008), Table 1.
@pytest.mark.parametrize(
    ("cells", "values", "kind", "order", "extrapolated", "percent"),
    [
        ((18000, 8000, 4500), (6.063, 5.972, 5.863), "monotonic", 1.53, 6.1685, 2.2),
        ((18000, 4500, 980), (10.7880, 10.7250, 10.6050), "monotonic", 0.75, 10.8801, 1.1),
        ((18000, 4500, 980), (6.0042, 5.9624, 6.0909), "oscillatory", 1.51, 6.0269, 0.5),
    ],
)
def test_celiks_example(cells, values, kind, order, extrapolated, percent):
    found = gci(cells, values, 2)
    assert (found.convergence, round(found.order, 2), round(found.extrapolated, 4)) == (kind, order, extrapolated)
    assert round(found.gci_fine * 100, 1) == percent


@settings(max_examples=40)
@given(
    st.one_of(st.just(2.0), st.floats(0.6, 4)),
    st.lists(st.integers(4, 200), min_size=3, max_size=6, unique=True),
    st.sampled_from([1, 2, 3]),
    st.sampled_from([-40, 7]),
)
def test_a_known_order_is_recovered_from_any_meshes_in_any_order(order, sides, dimensions, slope):
    found = gci([n**dimensions for n in sides], [1 + slope * (4 / n) ** order for n in sides], dimensions)
    assert found.convergence == "monotonic"
    assert found.order == pytest.approx(order, abs=1e-3)
    assert found.extrapolated == pytest.approx(1, abs=1e-4)
    if len(sides) > 3 and order <= 2:
        assert found.least_squares.order == pytest.approx(order, abs=1e-3)
        assert found.least_squares.uncertainty == pytest.approx(1.25 * abs(found.values[0] - 1), rel=1e-2)


def test_least_squares_is_cautious_beyond_second_order():
    sides = (10, 20, 40, 80)
    fit = gci(sides, [1 + (10 / n) ** 4 for n in sides], 1).least_squares
    assert fit.order is None
    assert fit.uncertainty > 3 * 8.0**-4


@pytest.mark.parametrize("values", [(1, 2, 2.5), (1, 2, 3), (1, 3, 2), (1, 2, 2)])
def test_a_divergent_sequence_gets_nothing(values):
    found = gci((400, 200, 100), values, 1)
    assert (found.convergence, found.order, found.extrapolated, found.uncertainty) == ("divergent", None, None, None)


def test_flat_sequences_and_noise():
    exact, noisy = gci((4, 2, 1), (5, 5, 5), 1), gci((4, 2, 1), (5.0, 5.01, 5.05), 1, noise=0.02)
    assert (exact.convergence, exact.order, exact.uncertainty) == ("flat", None, 0)
    assert (noisy.convergence, noisy.extrapolated, noisy.uncertainty) == ("flat", None, pytest.approx(0.05))


def test_a_temperature_is_relative_to_its_change_and_cells_follow_from_the_order():
    found = gci((8000, 1000, 125), (300.1, 300.4, 301.6), 3, reference=310.1, wanted=0.0125 / 4)
    assert (found.uncertainty, found.gci_fine) == pytest.approx((0.125, 0.0125))
    assert found.cells_needed == pytest.approx(64000, abs=1)


@pytest.mark.parametrize(
    "text",
    [
        "cells,value\n4500,5.863\n18000,6.063\n8000,5.972\n",
        "My study\nLength [m];Cells\n5,972;8000\n6,063;18000\n5,8630;4500\n",
    ],
)
def test_the_command(cli, tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    status, result, _ = cli("gci", tmp_path / "t.csv", "--dimensions", 2, "--json")
    assert (status, round(result["extrapolated"], 4)) == (0, 6.1685)
    assert "1.53" in cli("gci", tmp_path / "t.csv", "--dimensions", 2)[1]


@pytest.mark.parametrize(
    "rows", ["1,1\n2,2\n", "1,1\n2,2\n2,3\n", "1,1\n2,x\n4,3\n", "1,1\n2,nan\n4,3\n", "18,000,1\n2,2\n4,3\n"]
)
def test_bad_tables(cli, tmp_path, rows):
    (tmp_path / "t.csv").write_text("cells,value\n" + rows)
    status, _, err = cli("gci", tmp_path / "t.csv", "--dimensions", 2)
    assert status == 2
    assert "t.csv" in err


def test_an_oscillating_sequence_is_uncertain_by_its_spread():
    found = gci((400, 200, 100), (100, 100.1, 90), 1)
    assert (found.convergence, found.uncertainties) == ("oscillatory", pytest.approx([10.1] * 3))
    assert found.uncertainty == pytest.approx(10.1)
    assert found.gci_fine == pytest.approx(1.25 * 0.1 / (101 - 1) / 100)  # Celik's, with 2^p = 10.1 / 0.1
    assert "spread" in found.notes[0]


@pytest.mark.parametrize(
    ("observed", "formal", "safety", "trusted"),
    [
        *((2, None, 1.25, 2), (1.85, 2, 1.25, 1.85), (2.15, 2, 1.25, 2), (1.05, 1, 1.25, 1), (4, 4, 1.25, 4)),
        *((1.75, 2, 3, 1.75), (2.25, None, 3, 2), (0.3, 2, 3, 0.3), (6, None, 3, 2), (2, 1, 3, 1)),
    ],
)
def test_away_from_the_formal_order_the_safety_factor_is_three_and_the_order_is_capped(
    observed, formal, safety, trusted
):
    values = [100 + 2.0 ** (observed * level) for level in range(3)]
    found = gci((400, 200, 100), values, 1, formal_order=formal)
    assert found.uncertainty == pytest.approx(safety * (values[1] - values[0]) / (2**trusted - 1))
    assert found.gci_fine == pytest.approx(1.25 / 101)
    assert [f"safety factor of 3 and an order of {trusted}" in note for note in found.notes] == [True] * (safety == 3)


def test_each_mesh_has_its_own_bar_from_fine_to_coarse():
    assert gci((800, 400, 200, 100), (1, 4, 16, 64), 1).uncertainties == pytest.approx([1.25, 5, 20, 80])
    assert gci((400, 200, 100), (100, 100.1, 110), 1).uncertainties == pytest.approx([0.1, 0.4, 10.1])


@given(st.lists(st.floats(-100, 100), min_size=3, max_size=4), st.sampled_from([0, 0.5]), st.sampled_from([1, 2]))
@settings(max_examples=60)
def test_no_bar_understates_what_the_meshes_show(values, noise, formal):
    found = gci((3375, 1000, 300, 100)[: len(values)], values, 3, noise=noise, formal_order=formal)
    assume(found.convergence != "divergent")
    assert found.uncertainties[0] == found.uncertainty >= noise
    for bar, value in zip(found.uncertainties, values, strict=True):
        assert bar >= abs(value - values[0])
    if found.convergence == "monotonic":
        assert found.uncertainty >= 0.999 * abs(found.extrapolated - values[0])


def test_the_cells_needed_are_never_those_of_a_mesh_that_is_not_good_enough():
    def needed(wanted):
        return gci((400, 200, 100), (100, 100.1, 110), 1, wanted=wanted).cells_needed

    assert [needed(wanted) for wanted in (0.2, 0.05, 0.002)] == [100, 200, 400]
    assert needed(0.001 / 4) == pytest.approx(800, abs=1)
    assert needed(1e-40) is None
    assert gci((400, 200, 100), (100, 100.1, 90), 1, wanted=0.05).cells_needed is None
    assert gci((400, 200, 100), (100, 101, 105), 1, wanted=0.005, noise=0.6).cells_needed is None


def test_a_fourth_mesh_that_breaks_the_trend_widens_the_bar():
    found = gci((800, 400, 200, 100), (100, 100.1, 100.5, 90), 1)
    assert found.uncertainty == found.least_squares.uncertainty > 1
    assert gci((800, 400, 200, 100), (100, 100.1, 100.5, 110), 1).uncertainty == pytest.approx(1.25 * 0.1 / 3)


def test_noise_is_a_floor_and_close_meshes_are_noted():
    noisy = [gci((400, 200, 100), (1, 4, 16), 1, noise=noise).uncertainty for noise in (0.29, 0.31, 3)]
    assert noisy == pytest.approx([1.25 * 3.29 / 3, 3.31, 15])
    assert gci((400, 200, 100), (1, 4, 16), 1, noise=2.9, formal_order=10).uncertainty == pytest.approx(5.9)
    assert gci((400, 100, 25), (1, 4, 52), 1, noise=2.9).uncertainty == 2.9
    assert gci((900, 600, 400), (100, 100.9, 102), 1, noise=1, formal_order=1).uncertainty == pytest.approx(
        3 * 1.9 / 0.5
    )
    assert gci((900, 600, 400), (100, 100.2, 100.4), 1, noise=1, formal_order=1).uncertainty == 1
    flat = gci((400, 200, 100, 50), (5, 5.01, 5, 9), 1, noise=0.02)
    assert (flat.uncertainties, flat.gci_fine) == (pytest.approx([0.02, 0.02, 0.02, 4]), pytest.approx(0.004))
    assert [any("under 1.3" in note for note in gci(cells, (1, 2, 4), 1).notes) for cells in CLOSE] == [
        True,
        True,
        False,
    ]


def eca_and_hoekstra(sizes, values, form):
    """One of their fits by SciPy, weighted and not: its deviation, limit and value on the finest mesh."""
    sizes, values = np.array(sizes, dtype=float), np.array(values, dtype=float)
    for weights in (np.full(len(sizes), 1 / len(sizes)), 1 / sizes / (1 / sizes).sum()):
        terms = curve_fit(form, sizes, values, sigma=weights**-0.5, maxfev=9999)[0]
        squares = len(sizes) * weights @ (form(sizes, *terms) - values) ** 2
        yield np.sqrt(squares / (len(sizes) - len(terms))), terms[0], form(1.0, *terms)


POWER = [lambda h, limit, a, p: limit + a * h**p]
ONE_TERM = [lambda h, limit, a: limit + a * h, lambda h, limit, a: limit + a * h**2]
TWO_TERMS = [lambda h, limit, a, b: limit + a * h + b * h**2]


@pytest.mark.parametrize(
    ("values", "forms", "safety"),
    [
        ((1.02, 2.8, 8.1, 22.5, 64.2), POWER, 1.25),
        ((1, 8.1, 63, 513, 4096), ONE_TERM, 3),
        ((1, 4.1, 17, 70.5, 293), ONE_TERM, 1.25),
        ((1, 1.2, 1.5, 1.85, 2.3), ONE_TERM + TWO_TERMS, 3),
        ((1, 3, 0.5, 3.1, 1), ONE_TERM + TWO_TERMS, None),
    ],
    ids=["in range", "steep", "just over 2", "shallow", "scattered"],
)
def test_least_squares_against_a_separate_fit(values, forms, safety):
    fit = gci((1600, 800, 400, 200, 100), values, 1).least_squares
    deviation, limit, finest = min(
        found for form in forms for found in eca_and_hoekstra((1, 2, 4, 8, 16), values, form)
    )
    error, rest = abs(finest - limit), deviation + abs(values[0] - finest)
    expected = safety * error + rest if safety else 3 * deviation / (np.ptp(values) / 4) * (error + rest)
    assert (fit.extrapolated, fit.uncertainty) == pytest.approx((limit, expected), rel=1e-4)
    assert (fit.order is None) == (forms is not POWER)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"formal_order": 0.4}, "`formal_order`"),
        ({"formal_order": 11}, "`formal_order`"),
        ({"formal_order": float("nan")}, "`formal_order`"),
        ({"noise": -0.1}, "`noise`"),
        ({"wanted": 0}, "`wanted`"),
        ({"reference": float("inf")}, "`reference`"),
        ({"dimensions": 4}, "`dimensions`"),
        ({"cells": (4, 2, 0)}, "positive"),
        ({"values": (1, 2)}, "each with one value"),
    ],
)
def test_bad_arguments_are_named_as_in_python(change, words):
    with pytest.raises(InputError, match=words):
        gci(**{"cells": (4, 2, 1), "values": (1, 4, 16), "dimensions": 1} | change)


def test_the_order_flag(cli, tmp_path):
    (tmp_path / "t.csv").write_text("cells,value\n400,1\n200,4\n100,16\n")
    words = ("gci", tmp_path / "t.csv", "--dimensions", 1, "--json")
    assert [cli(*words, *order)[1]["uncertainty"] for order in ((), ("--order", 1))] == pytest.approx([1.25, 9])
    assert "--order: -1 is not" in cli(*words, "--order=-1")[2]


def test_spacings_give_the_order_of_a_known_error():
    spacings = [0.4, 0.1, 0.25]
    found = gci_of_spacings(spacings, [3 + size**2 for size in spacings])
    assert (found.order, found.extrapolated) == pytest.approx((2, 3), rel=1e-4)
    assert (found.spacings, found.cells) == ([0.1, 0.25, 0.4], [])


def test_spacings_of_different_studies_are_refused():
    assert gci_of_spacings([3e-6, 1e-3, 2], [1, 2, 2000]).convergence == "monotonic"
    with pytest.raises(InputError, match="too far apart"):
        gci_of_spacings([1e-6, 1e-3, 2], [1, 2, 2000])


def test_only_the_three_finest_meshes_are_noted_as_close():
    assert gci((400, 200, 100, 90), (1, 4, 16, 19.75), 1).notes == []


@pytest.mark.parametrize("values", [(1, 4, 16, 64), (100, 100.1, 100.5, 90), (100, 100.1, 100.5, 110), (5, 6, 4, 9)])
@pytest.mark.parametrize(("scale", "offset"), [(-1, 0), (1, -100.3), (1000, 7)])
def test_a_change_of_unit_scales_the_bars(values, scale, offset):
    cells = 800, 400, 200, 100
    plain, other = gci(cells, values, 1), gci(cells, [scale * value + offset for value in values], 1, reference=offset)
    assert other.uncertainties == pytest.approx([abs(scale) * bar for bar in plain.uncertainties], rel=1e-5)
    assert (other.gci_fine, other.notes) == (pytest.approx(plain.gci_fine), plain.notes)
