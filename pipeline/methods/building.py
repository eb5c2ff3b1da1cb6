"""From a method's name and a plan to a decoder that is ready to be fitted."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import NotApplicable
from ..eeg.trials import Trials
from . import auto
from .catalogue import CLASSIFIER_ROWS, OUTSIDE, TIME_LIMIT, MethodInputs, settings_of, split_name
from .classify.catalogue import CLASSIFIERS
from .classify.discriminants import EvenLda
from .decoder import Decoder
from .features.signals import Filtered
from .outside.running import Guarded, Unfiltered, Unreduced
from .parameters import Value
from .plan import Plan
from .reference import reference_for, referenced


def decoder_for(name: str, trials: Trials, plan: Plan, prior: auto.Prior | None = None) -> Decoder:
    """The method, not yet fitted, for trials of this shape. `prior` is what `auto` borrows from a library.

    The `best` reference is chosen here on all but the test files. For a score, let each fold choose its own first.
    """
    reference = reference_for(plan.reference, trials, ~np.isin(trials.run, plan.test_runs))
    decoder = _as_recorded(name, trials, replace(plan, reference=reference), prior)
    if plan.most_features and (why := why_all_features(name, plan)):
        raise NotApplicable(why)
    features = referenced(decoder.features, trials.layout, reference)
    return replace(decoder, features=features, most_features=plan.most_features)


def why_all_features(name: str, plan: Plan) -> str:
    """Why the method cannot keep only its best features; empty if it can."""
    method, classifier = split_name(name, plan.outside)
    if method is OUTSIDE:
        return "An outside method makes its own features, so none can be taken away. Choose a built-in method."
    if method.per_sample:
        return f"{name} judges single samples, whose features have no ranking. Lower its size or its lags instead."
    if classifier or method.is_for_evoked:
        return ""
    return f"The classifier of {name} needs all its features. Give it another, as in {name}:lda."


def _as_recorded(name: str, trials: Trials, plan: Plan, prior: auto.Prior | None) -> Decoder:
    method, classifier = split_name(name, plan.outside)
    settings = settings_of(name, plan.settings, plan.outside)

    def values(owner: str) -> dict[str, Value]:
        return {key.partition(".")[2]: value for key, value in settings.items() if key.startswith(f"{owner}.")}

    own = values(method.name)
    rows = int(own.pop(CLASSIFIER_ROWS.name, 0))

    def classifying() -> Any:
        return CLASSIFIERS[classifier].build(values(classifier), plan.seed, method.per_sample, rows)

    if method is OUTSIDE:
        signal = Filtered(trials.sfreq, plan.band) if plan.band else Unfiltered(trials.sfreq)
        return Decoder(signal, Unreduced(), Guarded(plan.outside[name], trials.layout, float(own[TIME_LIMIT.name])))
    if method.build is None:
        decoder = auto.decoder(trials.layout, band=plan.band, prior=prior)
        return replace(decoder, classifier=classifying()) if classifier else decoder
    setup = MethodInputs(trials.layout, trials.X.shape[2], plan.band or method.band, plan.seed, plan.reference)
    return Decoder(*method.build(setup, **own), classifying() if classifier else EvenLda())
