"""What latches are called in messages."""

_NAMES = {
    "overdischarge": "over-discharge",
    "overcurrent": "over-current",
    "charge_overcurrent": "charge over-current",
    "load_lock": "the load lock",
    "late_return": "the load lock",
    "cctl": "CCTL",
    "dctl": "DCTL",
}


def latch_name(name: str) -> str:
    return _NAMES.get(name, name.replace("_", " "))
