"""What the terminal and the page both say of an answer, beyond its measure's own lines."""

import itertools
import math
from collections.abc import Iterator

from ..common.wording import number
from ..errors import counted, listed
from ..instances.certificate import distance_in_words
from ..instances.measure import Line
from ..instances.terms import PROFIT
from ..problems.measures import MEASURES
from ..result import Result, figures_of, instance_of

_MOST_GROUPS, _MOST_LIMITS, _MOST_CHANGES = 12, 6, 8


def noun_of(result: Result) -> str:
    """What sets are judged by. Where nothing costs anything, "profit" would mislead."""
    plain = PROFIT.noun if instance_of(result).costs.any() else "value"
    return next((terms.noun for terms in MEASURES if terms.column == result.certificate.measure), plain)


def value_of(result: Result) -> float:
    """In its measure's terms. Of a sample's two estimates, the one that had no part in the choice."""
    return result.details.get("holdout_objective", result.certificate.value)


def value_in_words(result: Result) -> str:
    error = result.details.get("holdout_stderr")
    return number(value_of(result)) + ("" if error is None else f" ± {error:.3g}")


def measure_lines(result: Result) -> list[Line]:
    instance = instance_of(result)
    return instance.objective.measure.lines(instance, figures_of(result) | {"selected": result.selected})


def named(name: str, texts: list[str]) -> list[Line]:
    return [Line("" if i else name, text) for i, text in enumerate(texts)]


def _tally(counts: dict[str, int]) -> str:
    """Where groups are many, those with the same count are told together."""
    if len(counts) <= _MOST_GROUPS:
        return ", ".join(f"{count:,} from {name}" for name, count in counts.items())
    ranked = sorted(counts, key=lambda name: -counts[name])
    alike = [(count, list(names)) for count, names in itertools.groupby(ranked, counts.__getitem__)]
    parts = [f"{count:,} from {'each of ' * (len(names) > 1)}{listed(names, 3)}" for count, names in alike]
    rest = sum(len(names) for _, names in alike[_MOST_GROUPS:])
    return "; ".join(parts[:_MOST_GROUPS] + [f"fewer from {counted(rest, 'other')}"] * bool(rest))


def rule_lines(result: Result) -> list[Line]:
    groupings = itertools.groupby(result.details.get("groups", []), lambda group: group["grouping"])
    texts = [f"{name}: {_tally({it['group']: it['chosen'] for it in groups})}" for name, groups in groupings]
    used_up = result.details.get("used_up", [])
    more = [f"and {len(used_up) - _MOST_LIMITS:,} more"] * (len(used_up) > _MOST_LIMITS)
    return named("groups", texts) + named("used up", used_up[:_MOST_LIMITS] + more)


def shortfall_of(result: Result) -> int:
    return instance_of(result).objective.measure.shortfall(figures_of(result))


def _roughly(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


def difference(other: Result, best: Result) -> str:
    """Such as "12 (3.4 %) lower", of the measure."""
    if extra := shortfall_of(other) - shortfall_of(best):
        return f"{abs(extra):,} {'more' if extra > 0 else 'fewer'} unserved"
    behind, error = other.details["behind"], other.details.get("behind_stderr")
    if behind is None:
        return "not comparable"
    in_sample = instance_of(best).objective.measure.is_estimate and error is None
    base = best.objective if in_sample else value_of(best)
    if abs(behind) <= 1e-12 * abs(base):
        return "the same"
    amount = _roughly(abs(behind)) + ("" if error is None else f" ± {error:.3g}")
    share = f" ({_roughly(100 * abs(behind) / base)} %)" if 0 < base < math.inf else ""
    return f"{amount}{share} {'lower' if (behind > 0) == best.certificate.more_is_better else 'higher'}"


def _about_plan(plan: Result, best: Result) -> Iterator[str]:
    noun, is_paired = noun_of(best), "behind_stderr" in plan.details
    unserved = f", {shortfall_of(plan):,} unserved" * bool(shortfall_of(plan))
    cost = f", cost {number(plan.cost)}" * bool(plan.cost or best.cost)
    yield f"{noun} {value_in_words(plan)}{cost}, {len(plan.selected):,} chosen{unserved}"
    if not plan.utility and not instance_of(best).objective.has_profit:
        yield "singular: its runs cannot estimate all terms"
    yield from (f"not allowed, as it breaks: {breach}" for breach in plan.breaks)
    if plan.selected == best.selected:
        yield "it is the answer itself"
        return
    beside = "beside the optimum" if best.optimal else "beside the best found"
    yield f"{beside}: {difference(plan, best)}" + ", with both on the same independent sample" * is_paired
    if math.isfinite(plan.certificate.gap) and not best.optimal and not shortfall_of(plan):
        confidence = plan.certificate.confidence
        best_name = f"the true optimum, with {100 * confidence:g} % confidence" if confidence else "the optimum"
        yield f"by the bound: {distance_in_words(plan.certificate, best_name)}"


def plan_lines(result: Result) -> list[Line]:
    if not (plan := result.compared):
        return []
    changes = [(key.replace("_", " "), plan.details[key]) for key in ("to_add", "to_drop")]
    return named("your plan", list(_about_plan(plan, result))) + [Line(name, "", it) for name, it in changes if it]


def change_to(alternative: Result) -> str:
    changes = (("drop", alternative.details["dropped"]), ("add", alternative.details["added"]))
    return "; ".join(f"{verb} {listed(labels, _MOST_CHANGES)}" for verb, labels in changes if labels)


def order_in_words(result: Result, wanted: int) -> str:
    in_sample = "order_proven_in_sample" in result.details
    is_proven = result.details.get("order_proven_in_sample", result.order_proven)
    if why := result.details.get("why_alternatives_missing"):
        return f"{'some may be missing' if result.alternatives else 'none is listed'}, as {why}"
    if not result.alternatives:
        return "no other set is allowed" if is_proven else "none was found in time"
    ranked = f"ranked by {noun_of(result)}" + " in the sample" * in_sample
    if not is_proven:
        return f"{ranked}; the order is not proven, as a better set may be missing"
    is_all = len(result.alternatives) < wanted
    return f"{ranked}; the order is proven{' on that sample' * in_sample}{', and no other set is allowed' * is_all}"
