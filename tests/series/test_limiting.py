import pytest
from sympy import I, S

from sympy_mpl import evalf_many
from sympy_mpl.functions.word_form import Letter
from sympy_mpl.series.germs import T
from sympy_mpl.series.limiting import ConstantTerms


@pytest.mark.parametrize("y", [1 / T, -2 / T, (1 + I) / T, 1 / T - I])
@pytest.mark.parametrize("points", [(0, 1), (2, 0, 2), (1, -1), (0, 2, 1)])
def test_the_speed_paths_agree_with_the_general_method(points, y):
    word, terms = tuple(Letter(S(a)) for a in points), ConstantTerms(y, "G")
    quick, general = evalf_many([terms.of(word), terms._by_fibration(word)])
    assert abs(quick - general) < 1e-12
