"""The methods that suit a study, when none is named."""

from ..base.errors import InputError
from ..methods.plan import USUAL_METHODS, usual_methods
from .batch import Batch, checked, readable, trials_of
from .discovery import find_participants


def usual_methods_for(batch: Batch) -> tuple[str, ...]:
    """One table needs the same methods for everyone, so the first participant who has trials decides."""
    batch = checked(batch)
    for person in find_participants(batch.folder, batch.pattern, apart=batch.out):
        try:
            return usual_methods(trials_of(person, readable(person, batch)[0], batch.selection).are_flashes)
        except InputError:  # the study itself will say what is wrong
            continue
    return USUAL_METHODS
