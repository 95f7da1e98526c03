"""A made-up grid of 24 buses, in the two files that such grids come in."""

BUSES = 24
LINKS = [(bus, (bus + 1) % BUSES) for bus in range(BUSES)] + [(b, b + 12) for b in range(0, 12, 2)]
# Lines are numbered as the buses are, so their first column names nodes by accident.
LINES_CSV = "name,bus0,bus1,s_nom\n" + "".join(
    f"{line},{a + 1},{b + 1},{100 * (1 + line % 3)}\n" for line, (a, b) in enumerate(LINKS, 1)
)
VALUES = [2.5 * (1 + bus % 5) for bus in range(BUSES)]
ZONES = ["<b>North</b>"] * 12 + ["=South"] * 12
BUSES_CSV = "name,Load (MW),zone,longitude,latitude\n" + "".join(
    f"{bus + 1},{VALUES[bus]},{ZONES[bus]},{10 + bus % 6 * 0.4:.1f},{59.25 + bus // 6 * 0.5}\n"
    for bus in range(BUSES)
)
