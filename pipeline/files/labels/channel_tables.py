"""BIDS's `channels.tsv`: which channels are EEG, which are bad, and how they were filtered."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...base.errors import Notice
from ...base.wording import listed
from ...eeg.montage import name_key
from ...eeg.recording import Passband
from ..channel_roles import Role, role_of
from ..choosing_channels import roles_in
from ..contents import Contents
from ..formats.table.cells import number_in
from .table_rows import Row, filled, rows_of

_BIDS_ROLES = {"EEG": None, "ECOG": None, "SEEG": None, "EOG": Role.EOG, "HEOG": Role.EOG, "VEOG": Role.EOG}
_IMPLANTED = ("ECOG", "SEEG")
_NOT_EEG = "ADC AUDIO DAC DBS ECG EMG EYEGAZE GSR MISC OTHER PD PPG PUPIL REF RESP SYSCLOCK TEMP TRIG"  # in BIDS too


def with_channels(contents: Contents, table: Path) -> Contents:
    rows = {name_key(row["name"]): row for row in rows_of(table, ["name"]).values()}
    contents = _fitted(contents, rows, table)
    own = [rows.get(name_key(name), {}) for name in contents.names]
    contents = _noting_unknown_types(contents, own, table)
    roles, bad, electrodes = roles_in(contents), list(contents.bad_channels), set(contents.electrodes)
    for index, (name, row) in enumerate(zip(contents.names, own, strict=True)):
        if filled(row, ["type"]):
            roles[index] = _BIDS_ROLES.get(row["type"].upper(), Role.OTHER) or roles[index]
        if row.get("type", "").upper() in _IMPLANTED:
            electrodes.add(name)
        if row.get("status", "").lower() == "bad" and name not in bad:
            bad.append(name)
    eeg = [row for row, role in zip(own, roles, strict=True) if role is Role.EEG]
    return replace(contents, roles=roles, bad_channels=bad, electrodes=electrodes, passband=_passband(contents, eeg))


def _fitted(contents: Contents, rows: dict[str, Row], table: Path) -> Contents:
    """Where the names differ, the table's are taken if its rows line up with the channels. Either way it is said."""
    roles = dict(zip(contents.names, roles_in(contents), strict=True))
    unlisted = [name for name, role in roles.items() if role is Role.EEG and name_key(name) not in rows]
    if not unlisted:
        return contents
    unread = {name_key(channel.name) for channel in contents.left_out}
    names = [row["name"] for key, row in rows.items() if key not in unread]
    if not _line_up(contents.names, names):
        message = (
            f"{table.name} does not fit it: there is no row for {listed(unlisted, 8)}. What the table calls bad or "
            "not EEG may so be used as EEG. Give the table the file's channel names."
        )
        return contents.noting(Notice("bids_table", message))
    renamed = dict(zip(contents.names, names, strict=True))
    changes = listed([f"{old} is {renamed[old]}" for old in unlisted], 3)
    message = f"{table.name} has other channel names. Its names and types are taken in their order: {changes}."
    return replace(
        contents,
        names=names,
        roles=[role_of(renamed[old]) if roles[old] is Role.EEG else roles[old] for old in contents.names],
        points={renamed.get(name, name): at for name, at in contents.points.items()},
        electrodes={renamed.get(name, name) for name in contents.electrodes},
        bad_channels=[renamed.get(name, name) for name in contents.bad_channels],
    ).noting(Notice("bids_table", message))


def _noting_unknown_types(contents: Contents, own: Sequence[Row], table: Path) -> Contents:
    """A slip of the pen, such as `EGG`, would otherwise cost an electrode in silence."""
    known = {*_BIDS_ROLES, *_NOT_EEG.split()}
    unknown = [
        f"{name} ({row['type']})"
        for name, role, row in zip(contents.names, roles_in(contents), own, strict=True)
        if role is Role.EEG and filled(row, ["type"]) and row["type"].upper() not in known
    ]
    if not unknown:
        return contents
    message = (
        f"{table.name} gives a type that BIDS does not have to {listed(unknown, 8)}. Such a channel is left out. "
        "If it is an electrode, give it the type EEG."
    )
    return contents.noting(Notice("bids_table", message))


def _line_up(own: Sequence[str], listed_names: Sequence[str]) -> bool:
    """Whether they are as many, and each name that both have stands in the same place."""
    keys = list(map(name_key, listed_names))
    if len(own) != len(keys) or not all(listed_names):
        return False
    return all(name_key(name) == key or name_key(name) not in keys for name, key in zip(own, keys, strict=True))


def _passband(contents: Contents, eeg: Sequence[Row]) -> Passband:
    """Narrowed by the filters that all EEG channels have. Data sets disagree on which column is which."""
    cutoffs = {tuple(number_in(row.get(name, "")) for name in ("low cutoff", "high cutoff")) for row in eeg}
    if len(cutoffs) != 1 or not all(hz >= 0 for hz in next(iter(cutoffs))):
        return contents.passband
    highpass, lowpass = sorted(cutoffs.pop())
    if highpass == lowpass or not contents.sfreq:
        return contents.passband
    lowpass = min(lowpass, contents.passband.lowpass) if lowpass < contents.sfreq / 2 else contents.passband.lowpass
    return Passband(max(highpass, contents.passband.highpass), lowpass)
