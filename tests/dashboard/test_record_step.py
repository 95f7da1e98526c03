"""A record of events on `/networks`: its upload, its fit, and taking the fit into the system."""

import io
from pathlib import Path
from urllib.parse import parse_qsl

import openpyxl
import plotly.graph_objects as go
import pytest
from flask import Flask

import app
from btw_app.callbacks.cache.records import Records
from btw_app.callbacks.cache.store import Store
from btw_core import System, fit_record
from btw_core.networks.sample import sample_grid
from btw_core.records import damage_laws, verdict
from btw_core.records.reading import sample_record
from tests.dashboard.bringing import client, upload
from tests.dashboard.small_grid import LINES_CSV
from tests.dashboard.talking import Visitor, words
from tests.processes import ROOT

pytestmark = pytest.mark.usefixtures("short_runs")
OUTAGES = (ROOT / "btw_core" / "networks" / "sample" / "outages.csv").read_text("utf-8")
SIZES = sample_record().sizes.tolist()
REAL = Path(__file__).parents[3] / "shared" / "records"


@pytest.fixture(autouse=True)
def short_laws(monkeypatch):
    monkeypatch.setattr(damage_laws, "_WORK", 2_000_000)


def posted(data, name="outages.csv", **answers):
    return client.post("/api/record", data=data, query_string={"name": name, **answers}).json


def visiting(*edits):
    visitor = Visitor(app.server, "networks")
    assert not any(visitor.send(*edits)["errors"].values())
    visitor.wait()
    return visitor


def on_the_sample(data, **query):
    return visiting(("network", "sample"), ("record", posted(data, **query)["record"]))


def test_one_click_takes_the_samples_fit_into_the_system():
    visitor = visiting(("try-sample", ""))
    flags = visitor.reply["flags"]
    assert (flags["fit"], flags["done"], flags["next"]) == (
        "holds",
        "network table record",
        "decide",
    )
    assert "damage above 1,500 MW" in words(visitor.shown["summary"])
    drawn = [trace.name for trace in go.Figure(visitor.shown["record-chart"]).data]
    assert drawn == ["Cutoff law", "This system", "The record"]
    assert visitor.reply["csv_settings"]["record_name"] == sample_record().name

    reply = visitor.send(("use-fit", ""))
    assert (reply["script"], reply["flags"]["fit"]) == ({"next": ""}, "used")
    own, fit = (
        dict(parse_qsl(reply["system"])),
        fit_record(sample_record(), System.of(sample_grid())),
    )
    assert verdict.risk_flags(fit) == (
        f"--epsilon {own['epsilon']} --epsilon-range {own['epsilon-low']},{own['epsilon-high']} "
        f"--events-per-year {own['events-per-year']} --event-size {own['event-size']}"
    )
    assert (own["unit"], own["of"], own["threshold"]) == ("MW", "damage", "1500")
    assert own["fit"].endswith("(19.8 years). A sandpile on this system describes this record.")

    visitor.send(("record-years", 10))
    assert visitor.wait()["flags"]["fit"] == "holds"
    assert "19.7 a year over 10 years" in visitor.shown["record-findings"]
    assert "guess again" in visitor.send(("record", ""))["remarks"][0]
    values = visitor.state["values"]
    assert (values["fit"], values["record-years"], values["unit"]) == ("", None, "MW")


def test_the_made_up_record_and_unit_stay_with_their_grid():
    values = visiting(("try-sample", ""), ("family", "square"), ("nodes", 50)).state["values"]
    assert [values[key] for key in ("record", "unit", "of", "threshold")] == ["", "", "size", None]


def test_a_threshold_in_topplings_is_not_taken_for_damage():
    visitor = on_the_sample("\n".join(map(str, SIZES)))
    assert "Give the years" in visitor.shown["record-findings"]
    values = visitor.send(("threshold", 40), ("use-fit", ""))["state"]["values"]
    assert [values[key] for key in ("threshold", "unit", "events-per-year")] == [None, "MW", None]


def test_without_values_the_record_fixes_the_cutoff_and_not_epsilon():
    visitor = visiting(
        ("network", upload(LINES_CSV)["network"]), ("record", posted(OUTAGES)["record"])
    )
    assert "fixes the cutoff and not ε" in visitor.shown["record-findings"]
    assert (visitor.reply["flags"]["fit"], visitor.reply["flags"]["next"]) == ("cutoff", "table")
    assert "no fit that holds" in visitor.send(("use-fit", ""))["errors"]["use-fit"]


def test_a_fit_that_misses_cannot_be_used():
    sizes = [300 + row for row in range(150)] + [1200 + 4 * row for row in range(150)]
    visitor = on_the_sample("Load lost (MW)\n" + "\n".join(map(str, sizes)))
    visitor.send(("record-floor", 300))
    assert visitor.wait()["flags"]["fit"] == "missed"
    assert "do not rely on it" in visitor.shown["record-findings"]
    reply = visitor.send(("use-fit", ""))
    assert (reply["script"], reply["state"]["values"]["epsilon"]) == (None, 0.05)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (OUTAGES.replace("lost (MW)", "lost (kW)"), "give both in the same unit"),
        ("\n".join(str(1000 * size) for size in SIZES), "more than the whole system's value"),
        ("\n".join(map(str, SIZES[:10])), "too few events"),
    ],
    ids=["named unit", "unnamed unit", "too few"],
)
def test_a_refusal_names_its_cause_and_shows_no_fit(data, cause):
    visitor = on_the_sample(data)
    assert cause in visitor.shown["record-verdict"]
    assert (visitor.shown["record-findings"], visitor.reply["flags"]["charted"]) == ("", "false")


def test_a_doubt_about_the_sheet_or_column_is_asked_about():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Later")):
        for row in [("Load lost", "Customers"), *((size, round(9 * size)) for size in SIZES)]:
            sheet.append(row)
    book.save(file := io.BytesIO())
    asked = posted(data := file.getvalue())
    assert (asked["needs"], asked["options"]) == ("sheet", ["Sheet", "Later"])
    asked = posted(data, sheet="Later")
    assert (asked["needs"], asked["options"]) == ("column", ["Load lost", "Customers"])
    assert posted(data, sheet="Later", column="Customers")["events"] == len(SIZES)


def test_a_hostile_name_and_unit_stay_text_and_fit_into_the_link():
    name = "<b>|x|</b>\n. ../%{y}" + "ä" * 500
    visitor = on_the_sample(OUTAGES.replace("(MW)", "(<i>|%{x})"), name=name)
    title = visitor.shown["record-chart"]["layout"]["xaxis"]["title"]["text"]
    assert title == "Size of an event (&lt;i&gt;|&#37;{x})"
    assert "“<b>|x|</b> . ../%{y}ää" in visitor.send(("use-fit", ""))["state"]["values"]["fit"]
    visitor.wait()
    assert "<i>¦%{x}" in words(visitor.shown["summary"])


def test_an_expired_record_says_so_and_its_fit_is_kept(monkeypatch):
    visitor = on_the_sample(OUTAGES)
    system = visitor.send(("use-fit", ""))["system"]
    monkeypatch.setattr(app._services, "records", Records(Store(Flask(__name__), 1)))
    assert visitor.wait()["system"] == system
    assert "This record has expired" in visitor.shown["record-verdict"]
    assert visiting(("try-sample", "")).reply["flags"]["fit"] == "holds"


def test_a_large_record_is_refused_unread(limited):
    answer = client.post("/api/record", environ_overrides={"CONTENT_LENGTH": "5000001"})
    assert "limit of 5 MB" in answer.json["error"]
    limited(upload_mb=0)
    assert "limit of 0 MB" in posted(OUTAGES)["error"]


@pytest.mark.parametrize("current", ["sample", "upload:gone", "square:nodes=100"])
def test_a_record_is_not_taken_for_a_network(current):
    answer = upload(OUTAGES, current)
    assert answer["record"]
    assert "network" not in answer


@pytest.mark.skipif(not REAL.is_dir(), reason="The real records are not shipped.")
def test_real_records_are_recognised_and_flares_are_no_sandpile():
    for name in ("flares.txt", "blackouts.txt", "purdue_outage.xlsx"):
        assert upload((REAL / name).read_bytes(), "square:nodes=100").get("record"), name
    visitor = visiting(
        ("nodes", 50), ("record", posted((REAL / "flares.txt").read_bytes())["record"])
    )
    assert visitor.shown["record-verdict"] == "A sandpile does not describe this record."
