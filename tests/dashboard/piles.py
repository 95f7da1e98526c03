"""Reading Explore and Watch, for the tests of aims and rules."""

import time

from app import server
from tests.dashboard.talking import words

PLOTS = ("distribution", "phase", "cost")


def traces(visitor, plot):
    return {trace["name"]: trace for trace in visitor.shown[plot]["data"]}


def headline(visitor):
    return words(visitor.shown["headline"])


def ask(values, **question):
    response = server.test_client().post("/api/traces", json={"values": values} | question)
    assert response.status_code == 200
    return response.json


def play(values, drops, batch=2000):
    """Each pile's traces, fetched as the player does."""
    sand, rounds = ask(values, want="start")["sand"], []
    while len(rounds) < drops:
        answer = ask(values, sand=sand, first=len(rounds), count=min(batch, drops - len(rounds)))
        sand, rounds = answer["sand"], rounds + answer["rounds"]
    return list(zip(*rounds, strict=True))


def duel_verdict(values):
    while not (answer := ask(values, want="duel"))["final"]:
        time.sleep(0.05)
    return answer["verdict"]


def histogram(reply):
    """The names of the theory lines, and the note in the corner."""
    figure = reply["script"]["frames"]["histogram"]
    lines = figure["data"][reply["script"]["piles"] :]
    return [line["name"] for line in lines], figure["layout"]["annotations"][0]["text"]
