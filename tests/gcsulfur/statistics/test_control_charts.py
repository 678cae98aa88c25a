import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.errors import InputError
from gcsulfur.statistics.control_charts import ControlLimits, control_chart, fix_limits
from gcsulfur.statistics.run_rules import RunRule

NIST = [52.0, 47.0, 53.0, 49.3, 50.1, 47.0, 51.0, 50.1, 51.2, 50.5]
NIST += [49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]
UNIT = ControlLimits(0, 1)


def test_individuals_limits_match_the_nist_handbook():
    limits = fix_limits(NIST[10:])
    found = (limits.centre, limits.mean_moving_range, limits.lower, limits.upper)
    assert found == approx((50.81, 1.8778, 45.8159, 55.8041), abs=1e-4)
    assert limits.provisional and not fix_limits(NIST).provisional


def test_the_ewma_matches_the_nist_handbook():
    chart = control_chart(NIST, ControlLimits(50, 2.0539), ewma_weight=0.3)
    assert [chart.points[i].ewma for i in (0, 1, 2, -1)] == approx([50.60, 49.52, 50.56, 51.99], abs=0.005)
    assert (chart.ewma_lower, chart.ewma_upper) == approx((47.4115, 52.5884), abs=1e-4)
    assert RunRule.EWMA not in {signal.rule for signal in chart.signals}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "values"),
    [
        (RunRule.BEYOND_LIMIT, [3.0, 3.1]),
        (RunRule.TWO_OF_THREE, [2.1, -2.1, 0, 2.1, 0, 2.1]),
        (RunRule.FOUR_OF_FIVE, [1.1, 1.1, 0, 1.1, 1.1]),
        (RunRule.ONE_SIDE, [0.1] * 7 + [0] + [0.1] * 8),
        (RunRule.TREND, [-0.3, -0.3, -0.2, -0.1, 0.1, 0.2, 0.3]),
        (RunRule.MOVING_RANGE, [1.8, -1.8, 1.9]),
        (RunRule.EWMA, [1.5] * 5),
    ],
)
def test_each_rule_signals_at_the_point_that_completes_its_pattern(rule, values, sign):
    signals = control_chart([sign * value for value in values], UNIT, rules=[rule]).signals
    assert [(signal.index, signal.rule) for signal in signals] == [(len(values) - 1, rule)]


def test_a_signal_continues_only_on_the_same_side():
    signals = control_chart([4, 4, -4], UNIT, rules=[RunRule.BEYOND_LIMIT]).signals
    assert [signal.continues for signal in signals] == [False, True, False]
    assert "below" in signals[-1].message


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fix_limits(NIST[:9]), "longer period"),
        (lambda: fix_limits([0] * 12), "no scatter"),
        (lambda: ControlLimits(1, 0), "above zero"),
        (lambda: control_chart([1], UNIT, ewma_weight=0), "weight"),
    ],
)
def test_a_chart_that_would_mean_nothing_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-5, 5), max_size=30), st.integers(0, 30))
def test_later_points_never_change_earlier_signals(values, cut):
    whole = control_chart(values, UNIT).signals
    assert control_chart(values[:cut], UNIT).signals == tuple(signal for signal in whole if signal.index < cut)
