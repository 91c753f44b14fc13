"""What the names of time zones mean."""

from collections.abc import Collection

# Hours east of UTC. Names with several meanings, such as IST, BST and CST, are absent.
_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2,
    "eet": 2, "eest": 3, "msk": 3, "sast": 2, "sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "awst": 8,
    "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "hst": -10,
    "akst": -9, "akdt": -8, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "cdt": -5, "est": -5,
    "edt": -4, "adt": -3, "nst": -3.5, "ndt": -2.5,
}  # fmt: skip
# The zone of the other season settles such a name.
_HOURS_BESIDE = {("bst", "gmt"): 1, ("ist", "gmt"): 1, ("cst", "cdt"): -6, ("ast", "adt"): -4}

ZONE_NAME = "|".join([*sorted(_HOURS, key=len, reverse=True), "[a-z]{1,3}[sde]t"])


def zone_offsets(names: Collection[str]) -> dict[str, float]:
    """Seconds east of UTC for each of a column's zones; empty unless all of them are known.

    A name that never changes is not applied, so that the times stay as they are written.
    """
    if len(names) == 1 and any(_HOURS.get(name) for name in names):
        return {}
    beside = {name: hours for (name, other), hours in _HOURS_BESIDE.items() if other in names}
    hours = _HOURS | beside
    return {name: 3600.0 * hours[name] for name in names} if hours.keys() >= set(names) else {}
