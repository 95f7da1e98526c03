"""Bring the small grid to the server, as the upload and the dialog of columns do."""

import app
from tests.dashboard.small_grid import BUSES_CSV, LINES_CSV

ALL = {"load": "Load (MW)", "value": "Load (MW)", "region": "zone"}
client, networks = app.server.test_client(), app._services.networks


def upload(text, current=""):
    query = {"name": "lines.csv", "current": current}
    return client.post("/api/upload", data=text, query_string=query).json


def columns(current, step, table=None, **choices):
    query = {"current": current, "step": step, **choices} | ({"table": ""} if table else {})
    return client.post("/api/columns", data=table, query_string=query).json


def system_name(**choices):
    return columns(upload(LINES_CSV)["network"], "use", BUSES_CSV, **(ALL | choices))["network"]
