"""The true profit, of which a sample gives only limits that hold with some confidence."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from ...common.arrays import Ints
from ...common.wording import number, rounded
from ...instances.certificate import Certificate, distance_in_words, quality_in_words
from ...instances.instance import Instance
from ...instances.measure import Figures, Line, Measure


class TrueProfit(Measure):
    is_estimate = True

    def certify(self, instance: Instance, figures: Figures) -> Certificate:
        """Never optimal: the best set of a sample need not be the best in truth."""
        if "true_upper_bound" not in figures:
            return Certificate("objective", figures["objective"], None)
        lower, upper = figures["true_lower_bound"], figures["true_upper_bound"]
        return Certificate("true_lower_bound", lower, upper, confidence=figures["confidence"])

    def paired(self, instance: Instance, best: Ints, other: Ints) -> dict[str, float]:
        objective: Any = instance.objective
        lead, error = objective.holdout_difference(best, other)
        behind = instance.unit_value * lead - (instance.cost(best) - instance.cost(other))
        return {"behind": behind, "behind_stderr": instance.unit_value * error}

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        true, sample = self.certify(instance, figures), super().certify(instance, figures)
        if true.bound is None:
            return super().lines(instance, figures)
        least, most = rounded(true.value, ROUND_FLOOR), rounded(true.bound, ROUND_CEILING)
        distance, confidence = distance_in_words(true, "the true optimum"), 100 * figures["confidence"]
        advice = f"to narrow this, ask for --gap PERCENT, or for more than these {figures['samples']:,} --samples"
        estimate = f"{number(figures['holdout_objective'])} ± {figures['holdout_stderr']:.3g}"
        in_sample = quality_in_words(sample, "the optimum of the sample")
        if sample.optimal:
            in_sample = f"optimal on the sample: {distance_in_words(sample, 'the optimum')}"
        return [
            Line("quality", f"{distance}, with {confidence:g} % confidence:"),
            Line("", f"this set earns at least {least}, and no set more than {most}"),
            *[Line("", advice)] * ("stopped_by" not in figures),
            Line("profit", f"{estimate} (independent estimate and its standard error)"),
            Line("in sample", f"{number(sample.value)}, {in_sample}"),
            Line("utility", f"{number(figures['utility'])} in the sample"),
            Line("cost", number(figures["cost"])),
        ]
