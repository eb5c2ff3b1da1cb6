"""The ways by which a participant can give an answer. The rest of the program does not ask which one it is on."""

from .flashes import Flashes
from .imagery import Imagery
from .road import Road

ROADS: dict[str, Road] = {road.name: road for road in (Imagery(), Flashes())}
IMAGERY, FLASHES = Imagery.name, Flashes.name
