from dataclasses import replace

import pytest
from restarts import Sender
from rigs import Rig
from stand_ins import source_on

from eegsieve.pipeline.acquire.acquisition import State
from eegsieve.pipeline.acquire.sources.source import Namesake


@pytest.fixture
def sender(monkeypatch):
    return Sender(monkeypatch)


def dropped(sender, **settings):
    """A connection whose sender has just gone."""
    rig = Rig(sender.wearer, source_on(sender.wearer, replace(sender.address, settings=settings)))
    rig.pace = 0.1
    rig.run(1)
    sender.wearer.silent = True
    del sender.network[0]
    rig.run(5)
    sender.wearer.silent = False
    return rig


@pytest.mark.parametrize(("host", "why"), [("lab", "may have been restarted"), ("next door", "another computer")])
def test_a_restarted_sender_is_explained_once_and_joined_only_when_accepted(sender, host, why):
    rig = dropped(sender)
    assert "program that sends it" in str(rig.links[-1].cause)
    sender.network.append(sender.stream("7741", host))
    received = rig.acquisition.received
    rig.run(20)
    (namesake,) = [link.cause for link in rig.links if isinstance(link.cause, Namesake)]
    assert why in str(namesake) and f"7741 on {host}" in str(namesake) and rig.acquisition.received == received
    rig.acquisition.accept(namesake)
    rig.run(2)
    assert rig.links[-1].state == State.STREAMING and rig.acquisition.received > received


def test_a_stream_that_ran_beside_it_is_not_even_offered(sender):
    sender.network.append(sender.stream("neighbour"))
    rig = dropped(sender, source_id="-4294")
    rig.run(20)
    assert rig.links[-1].state == State.RECONNECTING
    assert not [link for link in rig.links if isinstance(link.cause, Namesake)]


def test_the_offer_is_withdrawn_when_the_namesake_goes(sender):
    rig = dropped(sender)
    sender.network.append(sender.stream("7741"))
    rig.run(5)
    sender.network.clear()
    rig.run(5)
    assert "There is no LSL stream" in str(rig.links[-1].cause)
