import pytest
from hypothesis import given
from hypothesis import strategies as st

from condenser_cfd import gci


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
