"""Reading and making small files."""

import io
import json
import tarfile
import zipfile

import openpyxl

from btw_core.networks.reading import Options, read_bytes
from btw_core.networks.reading.options import layout_named


def read(content, layout=None, **options):
    return read_bytes(
        content.encode() if isinstance(content, str) else content,
        Options(**options, layout=layout_named(layout)),
    )


def links(network):
    rows, columns = network.graph.adjacency().nonzero()
    return {
        frozenset((network.name(a), network.name(b))) for a, b in zip(rows, columns, strict=True)
    }


def undirected(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def rezipped(data, part, change):
    """The same archive, with the parts of that name changed."""
    source = zipfile.ZipFile(io.BytesIO(data))
    members = {name: source.read(name) for name in source.namelist()}
    return zipped({name: change(own) if part in name else own for name, own in members.items()})


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, text in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text.encode())
            archive.addfile(entry, io.BytesIO(text.encode()))
    return file.getvalue()


def matpower_case(branches, names=(), isolated=()):
    """A branch is its two buses, and then perhaps its ratio and status."""
    buses = sorted({bus for branch in branches for bus in branch[:2]})
    rows = ((*branch, 0, 1)[:4] for branch in branches)
    return (
        "function mpc = ours\nmpc.bus = [\n"
        + "".join(f"\t{bus}\t{4 if bus in isolated else 1}\t0\t0;\n" for bus in buses)
        + "];\nmpc.branch = [ % from, to\n"
        + "".join(f"{a} {b} 0 .1 0 0 0 0 {ratio} 0 {on};\n" for a, b, ratio, on in rows)
        + "];\nmpc.bus_name = {\n"
        + "".join(f"'{name}';\n" for name in names)
        + "};\n"
    )


def pandapower_net(buses, **tables):
    """A table is a list of rows, and a bus is a row or just its name."""

    def frame(rows):
        columns = list(dict.fromkeys(key for row in rows for key in row))
        data = [[row.get(column) for column in columns] for row in rows]
        split = {"columns": columns, "index": [*range(len(rows))], "data": data}
        return {"_module": "no.such.module", "_class": "DataFrame", "_object": json.dumps(split)}

    tables["bus"] = [bus if isinstance(bus, dict) else {"name": bus} for bus in buses]
    frames = {name: frame(rows) for name, rows in tables.items()}
    return json.dumps({"_module": "no.such.module", "_class": "pandapowerNet", "_object": frames})
