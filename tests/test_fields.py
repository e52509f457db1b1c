from types import SimpleNamespace

import pytest

from condenser_cfd.foam.fields import Field


@pytest.mark.parametrize(
    ("kind", "value", "expected"),
    [("Vector", "uniform (1 2 3)", [[1, 2, 3]] * 3), ("Scalar", "nonuniform List<scalar> 3(1 2 3)", [1, 2, 3])],
)
def test_a_uniform_vector_is_told_from_three_scalars(tmp_path, kind, value, expected):
    (tmp_path / "field").write_text(f"FoamFile {{ format ascii; class vol{kind}Field; }}\ninternalField {value};\n")
    assert Field(SimpleNamespace(cells=3), tmp_path / "field").cells.tolist() == expected
