import math
import pickle

import pytest
from support import need

covertune = need("covertune")
np = need("numpy")
scipy = need("scipy.optimize")

SQUARE = [(-2, 2), (-2, 2)]


def bowl(x, centre=1.0):
    return ((x - centre) ** 2).sum()


def slope(x, centre=1.0):
    return 2 * (x - centre)


def test_proves_a_global_minimum(tmp_path):
    result = covertune.minimize(
        lambda x: (np.sin(x) + x**2 / 10, np.cos(x) + x / 5),
        scipy.Bounds(-10, 10),
        jac=True,
        lipschitz=1.2,
        tol=1e-5,
        certificate=tmp_path / "proof.json",
    )
    assert (result.success, result.status, result.certificate) == (True, 0, "proven")
    assert result.x == pytest.approx([-1.30644], abs=1e-2)
    assert result.fun - 1e-5 <= result.lower_bound <= -0.7945823375 <= result["fun"] + 1e-9
    assert result.nfev == result.njev == len(result.history)
    assert covertune.verify(tmp_path / "proof.json").lower_bound <= result.fun
    assert pickle.loads(pickle.dumps(result)).details == result.details


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, most: most - x.sum(), "args": (1,)},
        [{"type": "ineq", "fun": lambda x: [0.5 - x[0], -x[1]], "jac": lambda x: -np.eye(2)}],
        {"type": "eq", "fun": lambda x: x[0] - 2 * x[1], "jac": lambda x: [1, -2]},
        scipy.NonlinearConstraint(lambda x: x @ x, 0.25, 1, jac=lambda x: 2 * x),
        scipy.NonlinearConstraint(lambda x: x, [1.5, -np.inf], [np.inf, 0]),
        scipy.LinearConstraint([[1, 1]], ub=1),
        scipy.LinearConstraint([1, -1], 0.5, 0.5),
    ],
)
def test_reads_constraints_as_scipy_does(constraints):
    expected = scipy.minimize(
        bowl, [0.5, 0.2], args=(1.25,), bounds=SQUARE, constraints=constraints, method="SLSQP"
    )
    result = covertune.minimize(bowl, SQUARE, slope, constraints, args=1.25, budget=80)
    assert result.success
    assert result.x == pytest.approx(expected.x, abs=1e-2)
    assert result.certificate == "estimated"


def test_the_curvature_of_an_inequality_is_that_of_its_own_function():
    disc = {"type": "ineq", "fun": lambda x: 1 - x @ x, "jac": lambda x: -2 * x}
    concave = {**disc, "min_curvature": -2, "max_curvature": -2}
    result = covertune.minimize(bowl, SQUARE, slope, concave, lipschitz=2)
    assert (result.certificate, result.details.contradictions) == ("proven", [])
    assert result.lower_bound <= (math.sqrt(2) - 1) ** 2
    assert covertune.minimize(bowl, SQUARE, slope, disc, lipschitz=[2, 2]).certificate == "proven"
    assert covertune.minimize(bowl, SQUARE, slope, disc, lipschitz=2).certificate == "estimated"


def test_a_false_constant_proves_nothing_and_the_result_stays(tmp_path):
    with pytest.warns(RuntimeWarning, match="No certificate was written"):
        result = covertune.minimize(bowl, SQUARE, slope, lipschitz=0.1, certificate=tmp_path / "p")
    assert result.certificate == "estimated"
    assert result.details.contradictions
    assert not (tmp_path / "p").exists()


def test_says_why_it_has_no_success():
    never = {"type": "ineq", "fun": lambda x: -1 - x @ x, "jac": lambda x: -2 * x}
    infeasible = covertune.minimize(bowl, SQUARE, slope, never, lipschitz=[2, 2])
    assert (infeasible.success, infeasible.status) == (False, 2)
    assert infeasible.message == "No point is feasible (proven)."
    assert np.isnan(infeasible.x).all()
    short = covertune.minimize(bowl, SQUARE, slope, lipschitz=50, options={"maxfev": 5})
    assert (short.success, short.status, short.nfev) == (False, 1, 5)
    failing = covertune.minimize(lambda x: math.nan, SQUARE, budget=5)
    assert "5 of 5 evaluations failed" in failing.message


def test_callbacks_of_both_kinds():
    seen = []
    covertune.minimize(bowl, SQUARE, slope, x0=[0, 0], callback=seen.append, budget=3)
    assert len(seen) == 3
    assert seen[0].tolist() == [0, 0]

    def stop(intermediate_result):
        if intermediate_result.nfev == 4:
            raise StopIteration

    stopped = covertune.minimize(bowl, SQUARE, slope, callback=stop)
    assert (stopped.nfev, stopped.status, stopped.success) == (4, 99, False)


def test_a_study_resumes_after_the_functions_exception(tmp_path):
    calls = []

    def fragile(x):
        calls.append(x)
        return bowl(x) if len(calls) != 9 else 1 / 0

    with pytest.raises(ZeroDivisionError):
        covertune.minimize(fragile, SQUARE, budget=25, study=tmp_path / "study.db")
    resumed = covertune.minimize(fragile, SQUARE, budget=25, study=tmp_path / "study.db")
    assert len(calls) == 26
    assert resumed.details == covertune.minimize(bowl, SQUARE, budget=25).details


def test_the_function_may_minimize_too():
    def inner(y):
        return covertune.minimize(lambda x: bowl(x) + bowl(y), [(-2, 2)], budget=12).fun

    assert covertune.minimize(inner, [(-2, 2)], budget=12).x == pytest.approx([1], abs=1e-2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"constraints": [bowl]}, "'type': 'ineq'"),
        ({"constraints": {"type": "less", "fun": bowl}}, "'ineq' or 'eq'"),
        ({"lipschitz": [1, 2]}, "each of the 0 nonlinear constraints"),
        ({"lipschitz": -1}, "0 or more"),
        ({"jac": lambda x: [1, 2, 3]}, "has 3"),
        ({"x0": [5, 5]}, "start"),
        ({"direction": "maximize"}, "Use Optimizer"),
        ({"fun": lambda x: None}, "must be numbers"),
    ],
)
def test_refuses_wrong_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        covertune.minimize(**{"fun": bowl, "bounds": SQUARE, **arguments})


def test_disp_prints_the_result(capsys):
    covertune.minimize(bowl, SQUARE, options={"maxiter": 7, "disp": True})
    assert "nfev: 7" in capsys.readouterr().out
