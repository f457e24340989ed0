"""Searches for collapse, and fragility curves."""

import signal

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.charts import chart, series
from support.fragility import (
    column,
    critical_deviance,
    greatest,
    interval_likelihood,
    peak_drift_ratios,
    profile_deviance,
    storey,
    stripe_likelihood,
)
from support.program import Gensui
from support.results import labels, warnings
from support.studies import contents, files_of, mpirun, started, wait_until_written

IDA = {"intensity": "level", "step": 1, "to": 60, "precision": "1%"}
DRIFTS = {"thresholds": {"drift": {"result": "peak_drift_ratio", "value": ["2%", "5%"]}}}
LIMITS = [np.inf, 0.02, 0.05]
RUN = ("run", "scenario.yaml", "-o", "out.h5", "--quiet")


def fragility(gensui, scenario, code=0):
    return gensui.run(scenario, "--threads", 1, code=code)["quake/fragility"]


def texts(dataset):
    return dataset.asstr()[()].ravel().tolist()


def brackets(found, state=0):
    return found["capacity_lower"][0, state], found["capacity_upper"][0, state]


def estimates(found, state=0):
    return [found[name][0, state] for name in ("median", "dispersion")]


def deviances_at_bounds(found, likelihood, best, state=0):
    """Of the median's two bounds, and then of the dispersion's."""
    lines = [
        *(
            lambda t, s=s: (found["median" + s][0, state], t * best[1])
            for s in ("_lower", "_upper")
        ),
        *(
            lambda t, s=s: (best[0] * t ** best[1], found["dispersion" + s][0, state])
            for s in ("_lower", "_upper")
        ),
    ]
    return [profile_deviance(likelihood, best, line) for line in lines]


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    gensui = Gensui(tmp_path_factory.mktemp("searched"))
    return gensui, fragility(gensui, storey(ida=IDA, fragility=DRIFTS))


def test_capacities_bracket_those_of_an_independent_solution(searched):
    _, found = searched
    assert labels(found["limit_state"]) == ["collapse", "drift 2%", "drift 5%"]
    assert set(texts(found["finding"])) == {"bracketed"}
    levels = np.geomspace(0.5, 60, 4800)
    for record in range(8):
        drifts = peak_drift_ratios(record, levels)
        for state, limit in enumerate(LIMITS):
            lower, upper = (ends[record] for ends in brackets(found, state))
            first = np.argmax(drifts >= limit)
            assert lower < levels[first] and levels[first - 1] < upper <= 1.01 * lower
            assert found["capacity"][0, state, record] == approx(np.sqrt(lower * upper))


def test_every_run_is_a_case_with_its_results(searched):
    results = searched[1].file
    levels, motions = results["cases/level"][()], np.array(labels(results["cases/motion"]))
    assert results["cases/case"][()].tolist() == list(range(1, len(levels) + 1))
    own = motions == "r3"
    expected = peak_drift_ratios(3, levels[own])
    stands = np.isfinite(expected)
    assert (np.array(labels(results["cases/status"]))[own] == "complete").tolist() == list(stands)
    assert results["quake/peak_drift_ratio"][own, 0][stands] == approx(expected[stands], rel=1e-7)
    assert results["quake/fragility/runs/demand"][own, 1] == approx(expected, rel=1e-7)


@pytest.mark.parametrize("is_censored", [False, True])
def test_the_fit_and_its_bounds_are_those_of_scipy(gensui, searched, is_censored):
    found = searched[1]
    if is_censored:
        top = float(np.median(found["capacity"][0, 0]))
        found = fragility(gensui, storey(ida={**IDA, "to": top}))
        assert texts(found["finding"]).count("censored") == 4
        assert np.isnan(found["capacity"]).sum() == (brackets(found)[0] == top).sum() == 4
    likelihood = interval_likelihood(*brackets(found))
    best = greatest(likelihood, np.median(brackets(found)[0]))
    assert estimates(found) == approx(best, rel=1e-6)
    assert deviances_at_bounds(found, likelihood, best) == approx([critical_deviance(8)] * 4, 1e-5)
    point = np.searchsorted(found["intensity"], 0.8 * best[0])
    level = found["intensity"][point]
    chance = stats.lognorm.cdf(level, best[1], scale=best[0])
    assert found["probability"][0, 0, point] == approx(chance, rel=1e-5)
    for side in ("_lower", "_upper"):
        z = stats.norm.ppf(found["probability" + side][0, 0, point])
        deviance = profile_deviance(
            likelihood, best, lambda t, z=z: (level * np.exp(-z * t * best[1]), t * best[1])
        )
        assert deviance == approx(critical_deviance(8), rel=5e-3)


def test_exact_capacities_give_students_bounds(gensui):
    asked = {"confidence": "95%"}
    found = fragility(gensui, storey(5, ida={**IDA, "precision": 1e-4}, fragility=asked))
    logs = np.log(found["capacity"][0, 0])
    assert estimates(found) == approx([np.exp(logs.mean()), logs.std()], rel=1e-6)
    bounds = np.exp(stats.t.interval(0.95, 4, logs.mean(), stats.sem(logs)))
    assert [found["median_lower"][0, 0], found["median_upper"][0, 0]] == approx(bounds, rel=1e-6)
    assert found["observed_fraction"][0, 0] == approx([0.2, 0.4, 0.6, 0.8, 1])


def test_stripes_are_fitted_unasked_and_more_of_them_do_not_stand_for_more_records(
    gensui, searched
):
    low, high = np.percentile(searched[1]["capacity"][0, 0], [0, 100]) * [0.5, 2]
    levels = np.geomspace(low, high, 60)
    found = fragility(gensui, storey(grid={"level": levels.tolist()}))
    falls = np.array([np.isinf(peak_drift_ratios(record, levels)) for record in range(8)])
    likelihood = stripe_likelihood(levels, falls.sum(axis=0), 8)
    best = greatest(likelihood, np.sqrt(low * high))
    assert estimates(found) == approx(best, rel=1e-6)
    assert found["observed_fraction"][0, 0] == approx(falls.mean(axis=0))
    assert brackets(found)[1] == approx(levels[falls.argmax(axis=1)])

    # The sandwich estimate in (ln median, dispersion), by finite differences.
    def of_record(record, step):
        one = stripe_likelihood(levels, falls[record], 1)
        return one(best[0] * np.exp(step[0]), best[1] + step[1])

    def scores(at):
        steps = 1e-4 * np.eye(2)
        slopes = [[of_record(r, at + s) - of_record(r, at - s) for s in steps] for r in range(8)]
        return np.array(slopes) / 2e-4

    curvature = [(scores(-s) - scores(s)).sum(axis=0) / 2e-4 for s in 1e-4 * np.eye(2)]
    naive = np.linalg.inv(curvature)
    effects = 8 / 7 * ((scores(np.zeros(2)) @ naive) ** 2).sum(axis=0) / np.diag(naive)
    expected = critical_deviance(8) * np.repeat(effects, 2)
    assert deviances_at_bounds(found, likelihood, best) == approx(expected, rel=1e-3)
    widths = [
        np.log(f["median_upper"][0, 0] / f["median_lower"][0, 0]) for f in (found, searched[1])
    ]
    assert widths[0] == approx(widths[1], rel=0.25)


def test_stripes_with_their_own_records_and_a_threshold_of_acceleration(gensui):
    levels = np.repeat([0.5, 0.8, 1.1], 8)
    rows = [f"{level},r{record}" for record, level in enumerate(levels)]
    gensui.write("\n".join(["level,motion", *rows]), "stripes.csv")
    floor = {"result": "peak_floor_acceleration", "value": "0.08 g", "at": {"storey": 1}}
    scenario = storey(24)
    scenario["study"] = {
        "cases": {"file": "stripes.csv"},
        "fragility": {"thresholds": {"a": floor}},
    }
    found = fragility(gensui, scenario)
    reached = found.file["quake/peak_floor_acceleration"][:, 0] >= 0.08 * 9.80665
    likelihood = stripe_likelihood(levels[::8], reached.reshape(3, 8).sum(axis=1), 8)
    best = greatest(likelihood, 0.45)
    assert estimates(found, 1) == approx(best, rel=1e-6)
    deviances = deviances_at_bounds(found, likelihood, best, 1)
    assert deviances == approx([critical_deviance(24)] * 4, rel=1e-5)


def spring_limits(*values):
    limit = {"result": "peak_spring_deformation", "value": list(values)}
    return {"grid": {"level": [0.3, 0.5]}, "fragility": {"thresholds": {"t": limit}}}


def test_the_unit_of_a_threshold_chooses_between_hinges_and_braces(gensui):
    found = fragility(gensui, column(**spring_limits("0.005 rad", "2 cm")))
    assert texts(found["unit"])[1:] == ["rad", "m"]
    assert found["threshold"][1:] == approx([0.005, 0.02])
    quake = found.file["quake"]
    springs = labels(quake["spring"])
    for state, spring in ((1, "column.hinge_i"), (2, "brace")):
        peaks = quake["peak_spring_deformation"][:, springs.index(spring)]
        assert found["runs/demand"][:, state] == approx(peaks)


def test_a_threshold_for_hinges_alone_may_be_in_radians(gensui):
    scenario = column(**spring_limits("0.005 rad"))
    del scenario["structure"]["elements"]["brace"]
    assert texts(fragility(gensui, scenario)["unit"])[1] == "rad"


@pytest.mark.parametrize(
    ("value", "message"), [(0.02, "are in m and some in rad"), ("2%", "a number in m or rad")]
)
def test_a_threshold_that_could_be_of_hinges_or_braces_is_refused(gensui, value, message):
    assert message in gensui.refusal(column(**spring_limits(value)))


def test_a_threshold_that_only_collapse_reaches_gets_a_warning(gensui):
    drift = {"result": "peak_drift_ratio", "value": ["2%", 2]}
    found = fragility(gensui, storey(3, ida=IDA, fragility={"thresholds": {"drift": drift}}))
    assert warnings(found).count("only runs that collapse reach it") == 1
    assert "drift 2: only runs" in warnings(found)


@pytest.mark.parametrize(
    ("records", "study", "why"),
    [
        (3, {"ida": {**IDA, "step": 0.1, "to": 0.3}}, "no run reaches it"),
        (1, {"ida": IDA}, "there is only one record"),
        (3, {"grid": {"level": [300, 400]}}, "every run reaches it"),
        (3, {"grid": {"level": [0.1, 0.2, 300]}}, "one capacity suits all records"),
        (8, {"grid": {"level": [8]}}, "there is only one intensity"),
    ],
)
def test_data_that_determine_no_fit_say_so(gensui, records, study, why):
    found = fragility(gensui, storey(records, **study, fragility={}))
    assert why in texts(found["fit"])[0] and why in warnings(found)
    assert why in gensui("info", "results.h5").stdout.split("warning")[0]
    for name in ("median", "dispersion", "median_upper", "probability"):
        assert np.isnan(found[name]).all()


def test_a_collapse_at_the_first_intensity_is_followed_down(gensui, searched):
    found = fragility(gensui, storey(ida={**IDA, "from": 500, "to": 500}))
    lower, upper = brackets(found)
    assert (upper <= 1.01 * lower).all()
    for record in range(8):
        drifts = peak_drift_ratios(record, [lower[record], upper[record]])
        assert np.isinf(drifts).tolist() == [False, True]


def test_the_lowest_collapse_is_found_where_the_structure_stands_again(gensui):
    levels = np.geomspace(1, 60, 400)
    for record in range(40):
        falls = np.isinf(peak_drift_ratios(record, levels))
        first = falls.argmax()
        if falls[first : first + 6].all() and not falls[first:].all():
            break
    else:
        pytest.fail("no record is resurrected")
    scenario = storey(record + 1, ida={"intensity": "level", "from": 1, "factor": 1.05, "to": 60})
    scenario["study"]["grid"]["motion"] = [f"r{record}"]
    assert fragility(gensui, scenario)["capacity"][0, 0, 0] == approx(levels[first], rel=0.025)


def test_a_failed_step_is_replaced_by_its_neighbour(gensui, searched):
    scenario = storey(2, ida=IDA)
    # Two equal frequencies define no Rayleigh damping, so the case at level 2 fails.
    idle = {"type": "rayleigh", "frequencies": ["$level", 2], "ratio": 0}
    scenario["damping"] = [scenario["damping"], idle]
    scenario["parameters"]["level"] = 1
    found = fragility(gensui, scenario, code=3)
    assert found.file["cases/level"][:4] == approx([1, 2, 2 / 1.01, 3])
    assert found["unknown_runs"][0, 0] == 2 and texts(found["finding"]) == ["bracketed"] * 2
    assert found["capacity"][0, 0] == approx(searched[1]["capacity"][0, 0, :2], rel=0.01)


def test_a_failure_is_neither_a_collapse_nor_a_survival(gensui, searched):
    capacities = searched[1]["capacity"][0, 0]
    ceiling = float(np.median(capacities))
    scenario = storey(ida=IDA)
    scenario["parameters"]["level"] = 1
    # From the ceiling up, this is no valid drift ratio.
    scenario["analyses"]["quake"]["limits"] = {"drift_ratio": f"{1 / ceiling} * $level"}
    found = fragility(gensui, scenario, code=3)
    is_hidden = capacities > ceiling
    assert texts(found["finding"]) == ["undecided" if h else "bracketed" for h in is_hidden]
    lower, upper = brackets(found)
    assert np.isinf(upper[is_hidden]).all() and np.isnan(found["capacity"][0, 0][is_hidden]).all()
    assert (lower[is_hidden] < ceiling).all() and (lower[is_hidden] > 0.99 * ceiling).all()
    assert found["capacity"][0, 0][~is_hidden] == approx(capacities[~is_hidden], rel=0.01)
    assert "the capacity of 4 records is undecided" in warnings(found)


def test_each_value_of_another_parameter_has_its_curve_unless_it_is_pooled(gensui, searched):
    grid = {"h": [0.03, 0.2]}
    found = fragility(gensui, storey(ida=IDA, grid=grid))
    assert labels(found["curve"]) == ["h=0.03", "h=0.2"]
    assert found["median"][0, 0] == approx(searched[1]["median"][0, 0], rel=0.01)
    capacities = found["capacity"][:, 0].ravel()
    found.file.close()
    pooled = fragility(gensui, storey(ida=IDA, grid=grid, fragility={"records": ["motion", "h"]}))
    assert pooled["capacity"][0, 0].tolist() == capacities.tolist()
    assert pooled["median"][0, 0] == approx(stats.gmean(capacities), rel=1e-3)


def test_the_summary_the_report_and_the_export_show_it(searched):
    gensui, found = searched
    median = found["median"][0, 0] / 9.80665
    assert f"{median:.4g}"[:4] in gensui("info", "results.h5").stdout
    gensui("report", "results.h5")
    page = (gensui.folder / "results.html").read_text(encoding="utf-8")
    curve = series(chart(page, "Fragility with its bounds"), "collapse")
    assert np.interp(50, curve["y"], curve["x"]) == approx(median, rel=2e-3)
    assert series(chart(page, "IDA curves"), "r0")["y"][-1] == approx(
        found["capacity_lower"][0, 0, 0] / 9.80665, rel=1e-4
    )
    gensui("export", "results.h5", "-o", "tables")
    [table] = (gensui.folder / "tables").glob("*fragility_median.csv")
    assert repr(float(found["median"][0, 0])) in table.read_text(encoding="utf-8")


def test_the_manual_has_the_numbers_of_its_example(gensui):
    printed = gensui("compare", gensui.root / "configs/collapse.yaml", "-o", "out.h5").stdout
    manual = (gensui.root / "docs/fragility.md").read_text(encoding="utf-8")
    table = manual.split("```text\n")[1].split("```")[0]
    assert " ".join(table.split()) in " ".join(printed.split())
    with h5py.File(gensui.folder / "out.h5") as results:
        found = results["quake/fragility"]
        capacities = dict(zip(labels(found["curve"]), found["capacity"][:, 0], strict=True))
        assert found["median"][:, 0] == approx(stats.gmean(found["capacity"][:, 0], 1), rel=1e-3)
    assert (capacities["initial_stiffness"] > capacities["rayleigh_tangent"]).all()


def long_ida():
    scenario = storey(6, ida={**IDA, "step": 0.5}, grid={"h": [0.02, 0.04]}, fragility=DRIFTS)
    scenario["analyses"]["quake"]["dt"] = 0.001
    return scenario


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    gensui = Gensui(tmp_path_factory.mktemp("undisturbed"))
    gensui.write(long_ida())
    gensui(*RUN, "--threads", 1)
    return contents(gensui.folder / "out.h5")


def stop(gensui, signal_number):
    gensui.write(long_ida())
    with started(gensui, *RUN, "--threads", 1) as process:
        journal = gensui.folder / "out.h5.journal"
        wait_until_written(process, journal, 1)
        wait_until_written(process, journal, journal.stat().st_size + 1)
        process.send_signal(signal_number)
        process.wait()


def test_threads_and_shards_change_no_bit(gensui, undisturbed):
    gensui.write(long_ida())
    gensui(*RUN, "--threads", 3)
    assert contents(gensui.folder / "out.h5") == undisturbed
    for shard in (1, 2):
        gensui("run", "scenario.yaml", "--shard", f"{shard}/2", "-o", f"part{shard}.h5")
    gensui("merge", "part2.h5", "part1.h5", "-o", "merged.h5")
    assert contents(gensui.folder / "merged.h5") == undisturbed


def test_a_killed_ida_resumes(gensui, undisturbed):
    stop(gensui, signal.SIGKILL)
    assert files_of(gensui)[0] != "out.h5"
    gensui(*RUN, "--resume", "--threads", 2)
    assert contents(gensui.folder / "out.h5") == undisturbed


@pytest.mark.xdist_group("mpi")
@pytest.mark.parametrize("ranks", [0, 3])
def test_a_stopped_ida_has_no_fit_and_continues_within_its_searches(gensui, undisturbed, ranks):
    launcher = mpirun(ranks) if ranks else ()
    stop(gensui, signal.SIGTERM)
    with h5py.File(gensui.folder / "out.h5") as results:
        found = results["quake/fragility"]
        assert "searches unfinished" in results.attrs["reason"]
        assert "the study is not finished" in texts(found["fit"])
        is_unfinished = found["finding"].asstr()[()] == "unfinished"
        assert (found["capacity_lower"][()][is_unfinished] > 0).any()
    with started(gensui, *RUN, "--resume", "--threads", 1, launcher=launcher) as process:
        assert process.wait() == 0
    assert contents(gensui.folder / "out.h5") == undisturbed
    assert files_of(gensui) == ["out.h5"]


def threshold(**keys):
    return {"fragility": {"thresholds": {"t": {"result": "peak_drift", "value": 0.1, **keys}}}}


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"ida": {**IDA, "intensity": "levle"}}, "there is no parameter 'levle'"),
        ({"ida": {**IDA, "intensity": "$level"}}, "leave out the $"),
        ({"ida": {**IDA, "intensity": "h", "step": 0.01, "to": 0.1}}, "does not scale the input"),
        ({"ida": {**IDA, "to": 0.5}}, "'to' is below the first intensity"),
        ({"ida": {**IDA, "from": 1, "step": -1}}, "'step' must be positive"),
        ({"ida": {**IDA, "step": 0.001}}, "more than 1000 steps"),
        ({"ida": {**IDA, "step": "1 cm/s"}}, "does not suit 'level'"),
        ({"ida": {**IDA, "factor": 2}}, "both 'step' and 'factor'"),
        ({"ida": IDA, "grid": {"level": [1, 2]}}, "varied twice"),
        ({"fragility": {}}, "varies no parameter that scales a motion"),
        ({"ida": IDA, "fragility": {"records": "h"}}, "does not vary 'h'"),
        ({"ida": IDA, "fragility": {"analysis": "quak"}}, "no analysis named 'quak'"),
        ({"ida": IDA, **threshold(result="peak_drfit")}, "has no result 'peak_drfit'"),
        ({"ida": IDA, **threshold(value="1 g")}, "does not suit 'peak_drift'"),
        ({"ida": IDA, **threshold(value=0)}, "must be a positive number"),
        ({"ida": IDA, **threshold(at={"storey": 2})}, "the axis 'storey' has no '2'"),
    ],
)
def test_mistakes_are_refused(gensui, study, message):
    assert message in gensui.refusal(storey(2, **study))


def test_a_record_that_the_intensity_does_not_scale_is_refused(gensui):
    scenario = storey(3, ida=IDA)
    del scenario["motions"]["r1"]["scale"]
    assert "does not scale the input of 'quake' in case 2" in gensui.refusal(scenario)
