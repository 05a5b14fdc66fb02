"""Abbreviations of time zones, and the zones that messages suggest."""

# The hours ahead of UTC that each abbreviation may mean. The first is used unless the user's zone picks another.
MEANINGS: dict[str, tuple[float, ...]] = {
    "z": (0,), "utc": (0,), "gmt": (0,), "wet": (0,), "west": (1,), "bst": (1, 6), "cet": (1,), "cest": (2,),
    "mez": (1,), "mesz": (2,), "eet": (2,), "eest": (3,), "msk": (3,), "wat": (1,), "sast": (2,), "cat": (2,),
    "eat": (3,), "idt": (3,), "ist": (5.5, 1, 2), "pkt": (5,), "ict": (7,), "wib": (7,), "hkt": (8,), "sgt": (8,),
    "myt": (8,), "pht": (8,), "jst": (9,), "kst": (9,), "awst": (8,), "acst": (9.5,), "acdt": (10.5,), "aest": (10,),
    "aedt": (11,), "nzst": (12,), "nzdt": (13,), "nst": (-3.5,), "ndt": (-2.5,), "ast": (-4, 3), "adt": (-3,),
    "est": (-5, 10), "edt": (-4, 11), "cst": (-6, 8, 9.5), "cdt": (-5, 10.5), "mst": (-7, 8), "mdt": (-6,),
    "pst": (-8, 8), "pdt": (-7,), "akst": (-9,), "akdt": (-8,), "hst": (-10,), "brt": (-3,), "art": (-3,),
}  # fmt: skip
# Abbreviations that have no usual meaning, so that the user's zone must pick one.
AMBIGUOUS = ("ist", "ast")
# Abbreviations whose second meaning is so common that a note says which was taken.
OFTEN_MISTAKEN = {"cst": "North America's", "bst": "Britain's"}

# The large zones, and one for each other rule by which clocks go back, now or in recent decades.
CHANGING_ZONES = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "Europe/Moscow", "America/New_York", "America/Chicago",
    "America/Denver", "America/Los_Angeles", "America/Mexico_City", "America/Havana", "America/Santiago",
    "America/Sao_Paulo", "America/Asuncion", "America/Nuuk", "Atlantic/Azores", "Asia/Jerusalem", "Asia/Beirut",
    "Asia/Tehran", "Asia/Amman", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "Pacific/Fiji",
    "Africa/Cairo", "Africa/Casablanca",
)  # fmt: skip
# The zones to suggest when an abbreviation is given as `timezone`, or is ambiguous in a file.
ZONES_CALLED = {
    "ist": ("Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"),
    "ast": ("America/Halifax", "Asia/Riyadh"),
    "cst": ("America/Chicago", "Asia/Shanghai"),
    "bst": ("Europe/London", "Asia/Dhaka"),
    "cest": ("Europe/Berlin",),
    "edt": ("America/New_York",),
    "cdt": ("America/Chicago",),
    "mdt": ("America/Denver",),
    "pst": ("America/Los_Angeles",),
    "pdt": ("America/Los_Angeles",),
}
