"""Characteristic roots against Lambert's W and a spectral method; conditions against the roots."""

import itertools
import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.interpolate import BarycentricInterpolator
from scipy.special import lambertw

from popdyn_course import DDE
from popdyn_course._solvers.characteristic import QuasiPolynomial

pytestmark = pytest.mark.filterwarnings("error")

HUTCHINSON = DDE({"n": "r*(1 - n(t - T)/K)*n"})
LINEAR = DDE({"x": "a*x + b*x(t - T)"}, nonnegative=False)
SPRING = DDE({"x": "v", "v": "-w^2 x - c v + k x(t - T)"}, nonnegative=False)
PREY = DDE({"x": "x(1 - x(t - T)/K) - x y", "y": "x y - d y"})
r, T, K, a, b, d, lam = sp.symbols("r T K a b d lambda")


def by_discretising(matrices, nodes=60):
    """Eigenvalues of d/dt on histories that are known at Chebyshev points, from right to left."""
    size, longest = len(matrices[0.0]), max(matrices)
    s = longest * (np.cos(np.linspace(0, np.pi, nodes)) - 1) / 2
    basis = BarycentricInterpolator(s, np.eye(nodes))
    operator = np.kron(basis.derivative(s), np.eye(size))
    operator[:size] = sum(np.kron(basis(-delay), A) for delay, A in matrices.items())
    roots = np.linalg.eigvals(operator)
    roots = roots[abs(roots) * longest < nodes]
    return roots[np.lexsort((-roots.imag, -roots.real))]


@pytest.mark.parametrize(
    ("rate", "root", "stability"),
    [(1.2, -0.190463 + 1.439224j, "stable"), (1.8, 0.097215 + 1.630354j, "unstable")],
)
def test_reference_roots(rate, root, stability):
    empty, full = HUTCHINSON.at(r=rate, K=1, T=1).equilibria()
    assert (empty.eigenvalues, empty.stability) == ((rate,), "unstable")
    assert full.eigenvalues[:2] == pytest.approx((root, root.conjugate()), abs=1e-6)
    assert full.stability == stability


@pytest.mark.parametrize("delay", [1e-12, 1e-3, 0.3, 0.3678, 0.3679, 1, 50, 1e6])
def test_ten_roots_are_lambert_branches(delay):
    found = HUTCHINSON.at(r=1, K=3, T=delay).equilibria()[1].eigenvalues
    expected = lambertw(-delay, np.arange(-5, 5)) / delay
    assert_allclose(
        found, sorted(expected, key=lambda z: (-round(z.real * delay, 9), -z.imag)), 1e-9
    )


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.tuples(*[st.floats(-4, 3)] * 3), st.tuples(*[st.sampled_from([-1, 1])] * 2))
@example((0, 0, 0), (1, -1))
def test_rightmost_root_of_one_state_at_any_scale(powers, signs):
    now, past, delay = np.r_[signs, 1] * 10.0 ** np.array(powers)
    a, b, T = (sp.Float(x, 40) for x in (now, past, delay))
    expected = complex(a + sp.LambertW(b * T * sp.exp(-a * T)) / T)
    function = QuasiPolynomial.of({0.0: np.array([[now]]), delay: np.array([[past]])})
    # Rounding moves a double root by its own square root.
    is_double = abs(b * T * sp.exp(1 - a * T) + 1) < 1e-9
    allowed = 1e-6 / delay if is_double else 1e-10
    assert function.rightmost_roots()[0].real == pytest.approx(expected.real, rel=1e-7, abs=allowed)


def test_rounding_in_a_double_root_at_0_does_not_decide_stability():
    [rest] = DDE({"x": "x - x(t - 1) - x^3"}, nonnegative=False).equilibria()
    assert rest.stability == "undecided" and rest.eigenvalues[0] == 0


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_systems_with_several_delays(seed):
    random = np.random.default_rng(seed)
    size, delays = 1 + seed % 3, 10 ** random.uniform(-1.5, 0.7, 1 + seed // 8)
    matrices = {float(delay): random.normal(size=(size, size)) for delay in (0, *delays)}
    found = QuasiPolynomial.of(matrices).rightmost_roots()
    assert_allclose(found[:4], by_discretising(matrices)[:4], rtol=1e-6)


def test_a_fast_oscillation_with_a_long_delay():
    [rest] = SPRING.at(w=100, c=1, k=150, T=20).equilibria()
    root = rest.eigenvalues[0]
    assert abs(root**2 + root + 1e4 - 150 * np.exp(-20 * root)) < 1e-7
    assert rest.stability == "unstable" and root.imag == pytest.approx(100, abs=0.2)
    assert SPRING.at(w=100, c=1, k=95, T=20).equilibria()[0].stability == "stable"


def test_identical_patches_and_delays_outside_every_loop():
    twins = DDE({"x": "x(1 - x(t - 1))", "y": "y(1 - y(t - 1))"}).equilibria()[-1]
    assert_allclose(twins.eigenvalues[:4:2], lambertw(-1, [0, 1]), rtol=1e-9)
    [chain] = DDE({"x": "1 - x", "y": "x(t - 9) - 2y"}).equilibria()
    assert (chain.eigenvalues, chain.stability) == ((-1, -2), "stable")


@pytest.mark.parametrize(
    ("rate", "stability"),
    [
        ("pi/2 n (1 - n(t - 1))", "undecided"),
        ("n (1 - n(t - 0))", "stable"),
        ("n (1 - n(t - 1)) - 1/4", "semistable"),
        ("n (1 - n(t - 2)) - 1/4", "undecided"),
        ("n (1 - n(t - 3)) - 1/4", "unstable"),
        ("n log(1/n(t - 2))", "unstable"),
        ("n (1 - 0.6 n - 0.4 n(t - 1000))", "stable"),
        ("1e9 (1 - n - 0.999 n(t - 1))", "stable"),
        ("1e9 (1 - n - 1.001 n(t - 1))", "unstable"),
    ],
)
def test_borderline_verdicts(rate, stability):
    assert DDE({"n": rate}).equilibria()[-1].stability == stability


def test_the_delay_logistic_is_derived():
    assert HUTCHINSON.characteristic_equation() == sp.Eq(lam + r * sp.exp(-lam * T), 0)
    empty, full = HUTCHINSON.equilibria()
    assert HUTCHINSON.characteristic_equation(empty, root=a) == sp.Eq(a - r, 0)
    assert full.stable_if == (r > 0) & (r * T < sp.pi / 2)
    onset = HUTCHINSON.critical_delay()
    assert (onset.delay, onset.frequency, onset.exists_if) == (sp.pi / (2 * r), r, r > 0)
    assert onset.period == 4 * onset.delay


def test_characteristic_equations():
    expected = lam**2 + d / K * lam * sp.exp(-lam * T) + d * (1 - d / K)
    assert sp.simplify(PREY.characteristic_equation().lhs - expected) == 0
    two = DDE({"n": "lambda (1 - n(t - 1) - 2 n(t - T))"}).at(T=2.5).characteristic_equation()
    assert float(two.lhs.subs({lam: 3, "z": 1})) == pytest.approx(1 + 3 / math.e + 6 / math.e**2.5)


def test_the_condition_for_one_state_agrees_with_the_roots():
    [general] = LINEAR.equilibria()
    for values in itertools.product([-2, -0.5, 0, 0.4], [-3, -1, -0.3, 0.2, 1], [0, 0.4, 2, 30]):
        now, past, delay = values
        root = now + (lambertw(past * delay * np.exp(-now * delay)) / delay if delay else past)
        assert general.stable_if.subs(zip((a, b, T), values, strict=True)) == (root.real < 0)


def test_conditions_that_are_not_known_say_so():
    empty, prey_only, both = PREY.equilibria()
    assert empty.stable_if == sp.false
    assert prey_only.stable_if == sp.Lt(T, sp.pi / 2) & (d > K)
    assert (str(both.stable_if), both.stability) == ("unknown", "undecided")
    assert str(DDE({"n": "r n (1 - n(t - 1) - n(t - 2))"}).equilibria()[1].stable_if) == "unknown"


@pytest.mark.parametrize(
    "model",
    [
        LINEAR.at(a=0.3, b=-1),
        LINEAR.at(a=-0.9, b=-1),
        PREY.at(K=2, d=1),
        SPRING.at(w=2, c=0.1, k=1),
        DDE({"x": "x(1 - x(t - T) - 0.3 y(t - T))", "y": "2y(1 - y(t - T) - 0.6 x(t - T))"}),
        DDE({"x": "x(1 - x(t - T))", "y": "y(1 - y(t - T))"}),
        DDE({"x": "1/(1 + y(t - T)^9) - 0.5x", "y": "x(t - T) - y"}),
    ],
)
def test_stability_is_first_lost_at_the_critical_delay(model):
    def at(delay):
        return max(model.at(T=delay).equilibria(), key=lambda e: min(e.state.values()))

    onset = model.critical_delay()
    assert at(onset.delay).eigenvalues[0] == pytest.approx(1j * onset.frequency)
    assert {at(onset.delay * share).stability for share in (0.3, 0.7, 0.999)} == {"stable"}
    assert at(1.001 * onset.delay).stability == "unstable"


def test_the_formula_for_the_critical_delay_agrees_with_the_numbers():
    general, onset = LINEAR.critical_delay(), LINEAR.at(a=0.3, b=-1, T=7).critical_delay()
    assert general.delay.subs({a: 0.3, b: -1}) == pytest.approx(onset.delay)
    assert general.exists_if.subs({a: 0.3, b: -1}) and not general.exists_if.subs({a: -2, b: -1})
    assert LINEAR.at(a=-2, b=-1).critical_delay().delay == math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (LINEAR.at(a=2, b=-1).critical_delay, "not stable even without a delay"),
        (PREY.critical_delay, r"Use \.at"),
        (DDE({"n": "1 - n(t - 1) - n(t - 2)"}).critical_delay, "one delay"),
        (DDE({"n": "exp(-T) - n(t - T)"}).critical_delay, "in the rates as well"),
        (DDE({"n": "1 + n(t - 1)"}).characteristic_equation, "no equilibrium"),
        (DDE({"n": "-sqrt(n(t - 1))"}).characteristic_equation, "no finite slope"),
        (lambda: HUTCHINSON.characteristic_equation(1), "one of the model's"),
        (lambda: HUTCHINSON.characteristic_equation(root=r), "does not use"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
