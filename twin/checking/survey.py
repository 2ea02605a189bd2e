"""What many trials add up to. Only a few are kept, since a large line's would fill the memory."""

from collections import Counter

from twin.checking.asking.answers import FIGURES, NoAnswer
from twin.checking.coverage import FEATURES, features_of
from twin.checking.mistakes import MISTAKES
from twin.checking.trials import Trial
from twin.checking.verdict import Verdict

# Shrinking can get stuck, so it starts from this many of the failed cases.
_STARTS = 3


class Survey:
    def __init__(self) -> None:
        self.cases = self.failed = 0
        self.largest_gap = self.largest_difference = 0.0
        self.suspects = list(MISTAKES)
        self.witnesses: list[Trial] = []
        self._counts: Counter[str] = Counter()

    def add(self, trial: Trial) -> None:
        self.cases += 1
        self._counts.update(features_of(trial.truth))
        if isinstance(trial.answer, NoAnswer):
            self.failed += 1
            self.suspects, self.witnesses = [], [trial]
            return
        self._counts.update(name for name in FIGURES if getattr(trial.answer, name) is not None)
        self.suspects = [mistake for mistake in self.suspects if trial.fits(mistake)]
        if trial.disagreement:
            self.failed += 1
            self.largest_gap = max(self.largest_gap, trial.gap)
            self.largest_difference = max(self.largest_difference, trial.difference)
            ranked = sorted([*self.witnesses, trial], key=lambda each: (not each.is_gross, each.truth.line.times.size))
            self.witnesses = [each for each in ranked[:_STARTS] if each.is_gross == ranked[0].is_gross]

    def tally(self) -> Verdict:
        covered, compared = ({name: self._counts[name] for name in names} for names in (FEATURES, FIGURES))
        return Verdict(self.cases, covered, compared, self.failed)
