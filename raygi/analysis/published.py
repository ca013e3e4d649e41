"""The published figures that `reproduce` sets ours beside.

From Lorandi, Custode and Iacca, "Genetic Improvement of Routing Protocols for Delay Tolerant Networks", ACM TELO, 2021.
"""

COLUMNS = ("epidemic", "evolved epidemic", "prophet", "evolved prophet", "prophet-v2", "prophet-evict", "prophet-plus")

MEDIANS = {
    case: dict(zip(COLUMNS, row, strict=True))
    for case, row in {
        "default-40": (0.2542, 0.3342, 0.2673, 0.3281, 0.3185, 0.2710, 0.2724),
        "default-100": (0.2041, 0.3764, 0.2307, 0.3829, 0.3201, 0.2328, 0.2348),
        "helsinki-40": (0.1910, 0.2467, 0.2047, 0.2447, 0.2320, 0.2047, 0.2016),
        "helsinki-100": (0.1798, 0.2887, 0.2078, 0.2887, 0.2546, 0.2112, 0.2116),
        "manhattan-40": (0.1685, 0.1654, 0.1719, 0.1647, 0.1822, 0.1743, 0.1709),
        "manhattan-100": (0.1774, 0.1664, 0.2092, 0.2109, 0.2419, 0.2071, 0.2044),
    }.items()
}

TRANSFERS = {
    ("epidemic", "default-40", "helsinki-100"): 0.2874,
    ("epidemic", "helsinki-100", "default-40"): 0.3260,
    ("prophet", "default-100", "helsinki-40"): 0.2519,
    ("prophet", "helsinki-40", "default-100"): 0.3641,
    ("epidemic", "manhattan-40", "default-100"): 0.2075,
    ("epidemic", "default-100", "manhattan-40"): 0.1493,
}
"""Median delivery by template, the case evolved on, and the case run on."""

_EVERYWHERE = (1, 497, 5555, 6891, 7809, 9233)
SEEDS = {
    "default-40": (*_EVERYWHERE, 35, 165, 297, 1001),
    "default-100": (*_EVERYWHERE, 189, 753, 905, 2233),
    "helsinki-40": (*_EVERYWHERE, 289, 999, 1517, 9641),
    "helsinki-100": (*_EVERYWHERE, 185, 1729, 2229, 4285),
    "manhattan-40": (*_EVERYWHERE, 2399, 8887, 9567, 11163),
    "manhattan-100": (*_EVERYWHERE, 2399, 8887, 9567, 11163),
}
"""The movement seeds of the published Epidemic baselines."""
