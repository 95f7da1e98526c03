"""The keys of every version of every stored format, and the migrations between them.

These lists are written out, and not derived from the settings, so that adding a setting cannot
change what an existing file must hold. Never edit a released version: append a `Migration`.
docs/formats.md describes the formats, and CONTRIBUTING.md has the steps.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any


class Record(Enum):
    """The kinds of table of keys and values that the formats hold."""

    LINK = auto()
    SETTINGS = auto()
    SCENARIO = auto()
    CELL = auto()


# The keys that a version adds, each with the value that gives an older record its old meaning.
Migration = Mapping[Record, Mapping[str, object]]


@dataclass(frozen=True)
class Format:
    """The keys of version 1, and a migration for each later version."""

    first_keys: Mapping[Record, tuple[str, ...]]
    migrations: tuple[Migration, ...] = ()
    # By version, the values that give its records another meaning than earlier ones have.
    exceptions: Mapping[int, Migration] = field(default_factory=dict)

    @property
    def version(self) -> int:
        """The newest version, which is the one that is written."""
        return 1 + len(self.migrations)

    def knows(self, version: object) -> bool:
        """Whether this is the number of a version that can be read."""
        return not isinstance(version, bool) and version in range(1, self.version + 1)

    def keys(self, record: Record, version: int | None = None) -> tuple[str, ...]:
        """A record's keys in that version, or else in the newest."""
        applied = self.migrations[: (version or self.version) - 1]
        added = (key for migration in applied for key in migration.get(record, {}))
        return (*self.first_keys[record], *added)

    def migrated(self, record: Record, stored: Mapping[str, Any], version: int) -> dict[str, Any]:
        """A record of that version as the newest version would hold it."""
        migrated = {**self.exceptions.get(version, {}).get(record, {}), **stored}
        for migration in self.migrations[version - 1 :]:
            for key, value in migration.get(record, {}).items():
                migrated.setdefault(key, value)
        return migrated


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_POLICY_1 = "epsilon control mu force cost c alpha m_ok m_bad s_tip"
_WHAT_IF_1 = "framing check threshold horizon budget price ceiling nodes seed model"
_AMOUNTS_3 = _names(
    """unit-cost drops-per-year events-per-year event-size capital node-buy node-run link-buy
    link-run steer-buy steer-run aim-buy aim-run epsilon-low epsilon-high"""
)
_UNITS_3 = {
    "unit": "",
    "currency": "",
    "years": 20,
    "fit": "",
    "card": "cheapest",
    "steering": "auto",
}
_RULES_3 = {
    "choices-k": 2,
    "detour-chance": 0.6,
    "sensors-share": 0.1,
    "sensors-mu": 0.3,
    "patch-nodes": 10,
    "moves-count": 3,
    "moves-inspect": 8,
}
_OPEN_QUESTIONS_3 = {
    **dict.fromkeys(("sight-run", "patches-run", "moves-run"), "off"),
    **dict.fromkeys(("sight-epsilon", "patches-epsilon", "moves-epsilon"), 0.05),
    **dict.fromkeys(("sight-c", "moves-c"), 0.005),
    **dict.fromkeys(("sight-alpha", "moves-alpha"), 1.5),
}
_STEERING_2 = {"steering": "on"}  # Version 2 allowed it on any network.

# All pages' links share one vocabulary, of which each page uses the keys that it has settings for.
LINKS = Format(
    {
        Record.LINK: _names(
            f"""{_POLICY_1} {_WHAT_IF_1} of view zoom panel
            mode suppress-mu trigger-mu speed family small-nodes network start
            degree mean_degree gamma rewiring groups mixing colour compare
            fig1-epsilon fig1-low-mu fig1-high-mu fig1-run fig2-epsilon fig2-mu
            fig3-epsilon fig3-c fig3-alpha fig3-m_ok fig3-m_bad fig3-s_tip fig4-epsilon fig4-run
            sm1-epsilon sm1-c sm1-alpha sm1-m_ok sm1-m_bad sm1-s_tip sm2a-epsilon sm2a-c
            sm2b-triangles-epsilon sm2b-circles-epsilon sm2b-squares-epsilon sm2b-c
            table-case table-run sm12-epsilon sm12-run sm7-radius"""
        )
    },
    migrations=(
        {
            Record.LINK: {
                "aim": "random",
                "inspect": 16,
                # Watch. The two sides of a duel could only hold a μ.
                "suppress-control": "mu",
                "suppress-force": -1,
                "suppress-aim": "random",
                "suppress-inspect": 16,
                "trigger-control": "mu",
                "trigger-force": -1,
                "trigger-aim": "random",
                "trigger-inspect": 16,
                # Networks.
                "protect": "",
                "shed": 1,
                "count": 10,
                "plan": "off",
                "largest-piece": "off",
                # What if, which also took up the keys of Networks for its network.
                "node-price": "",
                "aiming": "on",
                # Paper.
                "aimed-epsilon": 0.05,
                "aimed-c": 0.005,
                "aimed-alpha": 1.5,
                "aimed-run": "off",
            }
        },
        {
            Record.LINK: {
                **{
                    "p": 0.075,
                    "changes": "",
                    "add": 0,
                    "cut": 0,
                    "link-price": "",
                    "aim-price": "",
                },
                **dict.fromkeys(_AMOUNTS_3, ""),
                **_UNITS_3,
                **dict.fromkeys(("record", "record-floor", "record-years"), ""),
                **{
                    side + key: value
                    for side in ("", "suppress-", "trigger-")
                    for key, value in _RULES_3.items()
                },
                **_OPEN_QUESTIONS_3,
            }
        },
    ),
    exceptions={2: {Record.LINK: _STEERING_2}},
)
# A link writes these keys together, as in `power=0.005,1.5`.
PACKED_IN_LINKS = {"power": ("c", "alpha"), "tipping": ("m_ok", "m_bad", "s_tip")}

SCENARIO_FILES = Format(
    {Record.SETTINGS: _names(_WHAT_IF_1), Record.SCENARIO: _names(f"name {_POLICY_1}")},
    migrations=(
        {
            Record.SETTINGS: {
                # Version 1 was about the paper's network.
                "network": "",
                "family": "regular",
                "degree": 3,
                "mean_degree": 4,
                "gamma": 2.5,
                "rewiring": 0.1,
                "groups": 10,
                "mixing": 0.05,
                "of": "size",
                "count": 10,
                "node-price": None,
                "aiming": "on",
            },
            Record.SCENARIO: {"aim": "random", "inspect": 16, "protect": "", "shed": 1},
        },
        {
            Record.SETTINGS: {
                **{"p": 0.075, "add": 0, "cut": 0, "link-price": None, "aim-price": None},
                **dict.fromkeys(_AMOUNTS_3),
                **_UNITS_3,
            },
            Record.SCENARIO: {"changes": "", **_RULES_3},
        },
    ),
    exceptions={2: {Record.SETTINGS: _STEERING_2}},
)

SWEEP_FOLDERS = Format(
    {
        Record.SETTINGS: _names("seed network epsilon mu replicas cascades cost"),
        Record.CELL: _names(
            """network nodes epsilon mu replica seed cascades realised_mu realised_mu_error
            at_capacity at_capacity_error mean_size mean_size_error mean_area mean_area_error
            mean_duration mean_duration_error cost cost_error phi_full phi_full_error
            largest_size fallback_drops tail_seen"""
        ),
    },
    migrations=(
        {
            Record.SETTINGS: {
                "force": [],
                "aim": ["random"],
                "inspect": [],
                "protect": {},
                "of": "size",
            },
            Record.CELL: {
                "force": None,
                "aim": "random",
                "inspect": None,
                "protected": 0,
                "shed": None,
                "of": "size",
                "settled": None,  # Burn-in was not tested then.
            },
        },
        {
            Record.SETTINGS: {"changes": {}, "controller": []},
            Record.CELL: {
                "mean_damage": None,
                "mean_damage_error": None,
                "changes": 0,
                "controller": None,
            },
        },
    ),
)
