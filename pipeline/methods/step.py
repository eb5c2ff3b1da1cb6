"""scikit-learn's estimator protocol, without importing it: that alone would triple the time to load a model."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, Self

import numpy as np


@cache
def _parameters_of(kind: type) -> tuple[str, ...]:
    return tuple(inspect.signature(kind).parameters)


class Step:
    """A reduction or a classifier. As in scikit-learn, its constructor only stores its arguments."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _parameters_of(type(self))}

    def set_params(self, **values: Any) -> Self:
        if unknown := values.keys() - self.get_params().keys():
            raise ValueError(f"{type(self).__name__} has no parameter {', '.join(unknown)}.")
        vars(self).update(values)
        return self

    def unfitted(self) -> Self:
        return type(self)(**self.get_params())

    def fitter(self, X: np.ndarray) -> Callable[[np.ndarray], Self]:
        """A function that fits a copy to `X` under any labels. A step may do here what no label affects."""
        unfitted: Callable[[], Any] = self.unfitted
        return lambda y: unfitted().fit(X, y)

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, Tags, TargetTags, TransformerTags

        if hasattr(self, "predict"):
            return Tags("classifier", TargetTags(required=True), classifier_tags=ClassifierTags())
        return Tags(None, TargetTags(required=True), transformer_tags=TransformerTags())
