"""Everything, besides the trials, that decides a comparison or a model."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

USUAL_METHODS = ("auto", "tangent", "acsfc", "csp")  # compared when none is named
EVOKED_METHODS = ("evoked", "xdawn", "toeplitz")  # the same for flashes
SCHEMES = ("runs", "blocks", "shuffled")
RECORDED, AVERAGE, LAPLACIAN = "recorded", "average", "laplacian"
BEST = "best"  # the labels choose among those three, in each fold anew
REFERENCES = {
    RECORDED: "as recorded",
    AVERAGE: "average",
    LAPLACIAN: "Laplacian",
    BEST: "best in each round",
}


def usual_methods(are_flashes: bool) -> tuple[str, ...]:
    """The first of them needs no settings, and is the one to train."""
    return EVOKED_METHODS if are_flashes else USUAL_METHODS


@dataclass(frozen=True)
class Outside:
    """Somebody's own method. From a workspace it has only its fingerprint, and so cannot run."""

    fingerprint: str = ""  # of its code
    address: str = ""  # `file.py:name` or `module:name`
    given: Any = field(default=None, compare=False)  # the estimator itself, from a Python program

    @property
    def is_loaded(self) -> bool:
        return bool(self.address) or self.given is not None


@dataclass(frozen=True)
class Plan:
    methods: tuple[str, ...] = ("auto",)  # each `method`, `method:classifier`, or a key of `outside`
    settings: Mapping[str, Any] = field(default_factory=dict)  # such as {"csp.filters": 4}
    band: tuple[float, float] | None = None  # instead of each method's own
    cv: str | None = None  # one of SCHEMES; None: runs if they allow it, else blocks
    folds: int | None = None
    test_runs: tuple[int, ...] = ()  # test on these recordings and train on the others, instead of folds
    permutations: int = 0
    seed: int = 0
    library: str = ""  # a folder of earlier participants for `auto` to borrow from
    library_contents: str = ""  # a fingerprint of that folder; `checked_plan` fills it in
    adapt: bool = False  # follow the signal of test files and later days, without their labels
    reference: str = RECORDED  # one of REFERENCES
    most_features: int = 0  # the classifier gets only this many, the best; 0 is all that the method keeps
    outside: Mapping[str, Outside] = field(default_factory=dict)  # by name

    def is_like(self, other: "Plan") -> bool:
        """Whether a method would get the same result under both."""
        shared = self.outside.keys() & other.outside.keys() & {*self.methods}
        same_code = all(self.outside[name].fingerprint == other.outside[name].fingerprint for name in shared)
        return same_code and replace(self, methods=other.methods, outside=other.outside) == other

    def as_json(self) -> dict[str, Any]:
        """Nothing in it leads to any code."""
        fingerprints = {name: method.fingerprint for name, method in self.outside.items()}
        return asdict(replace(self, outside={})) | {"outside": fingerprints}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Plan":
        values: dict[str, Any] = {key: tuple(it) if isinstance(it, list) else it for key, it in stored.items()}
        values["outside"] = {name: Outside(str(it)) for name, it in stored.get("outside", {}).items()}
        return cls(**values)
