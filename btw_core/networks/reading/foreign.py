"""Formats that are recognised only to be refused by name, with a way to convert them."""

import re
from itertools import islice

from btw_core.errors import InputError

from .collector import number
from .lines import lines_of, start_of

_AS_LINKS = "export its links as CSV"
_AS_SHEET = "save it as .xlsx or CSV"
_AS_GRID = "convert it to a MATPOWER case or pandapower JSON, or export its branches as CSV"
DIMACS_PROBLEM = r"\A(?:c\b.*+\n|\n)*+p +[a-z]{2,5} +\d+ +(?P<links>\d{1,12}) *+$"
# A time beside a level of severity, a web server's time, or syslog's.
_LOG_LINE = re.compile(
    r"(?=.*?\d:\d\d:\d\d).*?\b(?:TRACE|DEBUG|INFO|NOTICE|WARN(?:ING)?|ERROR|CRITICAL|FATAL)\b"
    r"|(?:DEBUG|INFO|WARNING|ERROR|CRITICAL):|\[(?:DEBUG|INFO|WARN(?:ING)?|ERROR)\]"
    r"|.*?\[\d\d/\w{3}/\d{4}[: ]\d\d:|[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d \S+ \S+: "
)

_BINARY = {
    rb"\xd0\xcf\x11\xe0": f"an old or password-protected Office file; {_AS_SHEET}",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": f"an OpenDocument file (.ods); {_AS_SHEET}",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB .mat file; write a grid with MATPOWER's savecase as .m, "
    "or a matrix with writematrix",
    rb"CDF[\x01\x02\x05]|\x89HDF": f"NetCDF or HDF5; {_AS_LINKS}, as PyPSA's "
    "export_to_csv_folder does",
    rb"\x93NUMPY": "a NumPy array; write it with numpy.savetxt, or scipy.sparse.save_npz",
    rb"PAR1[\x00-\x1f]|ARROW1\0": f"a Parquet or Arrow table; {_AS_LINKS}",
    rb"SQLite format 3\0": f"an SQLite database; {_AS_LINKS}",
    rb"RD[ABX][23]\n|X\n\0\0\0": "R data; write its links with write.csv",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is never read; {_AS_LINKS}",
    rb"\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed with xz, 7-Zip, RAR or Zstandard; "
    "unpack it first",
    rb"%PDF": f"a PDF; {_AS_LINKS}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a picture; {_AS_LINKS}",
}
# Each is searched for in the file's start, where \A is its first line and ^ any.
_TEXT = {
    r"\Adl\b[\s,]*+(?:n[rcm]?\s*+=|n\s++\d|format\b)": "UCINET DL; export it from UCINET or Gephi "
    "as Pajek",
    r"\A\*node data": "NetDraw's VNA; export it from NetDraw or Gephi as Pajek",
    r"\Anodedef>": "GUESS's GDF; export it from Gephi as GraphML",
    r"\A\(tlp\b": "Tulip's TLP; export it as GML",
    r"^LEDA\.GRAPH": "LEDA; convert it with NetworkX's read_leda and write_graphml",
    r"\A>>(?:di)?(?:graph|sparse)6<<": "graph6 or sparse6; convert it with NetworkX's "
    "read_graph6 or read_sparse6, and write_graphml",
    rf"{DIMACS_PROBLEM}\n(?:[cn]\b.*+\n|\n)*+[ae] ": "a DIMACS graph; keep only the two nodes of "
    "each line that starts with a or e",
    r"\A% ?(?:bip|a?sym) +dynamic\b": "a dynamic KONECT network, whose links come and go; export "
    "those of one moment as CSV",
    r"^<NUMBER OF (?:NODES|ZONES)>": f"a TNTP road network; {_AS_LINKS}",
    r"^\[(?:JUNCTIONS|PIPES)\]": "an EPANET water network; export its pipes, pumps and valves "
    "as one CSV",
    r"\A@!IC|\A[01] *+[, ] *+\d+\.\d* *+(?:, *+\d\d *+,[^\n/]*+)?/": f"a PSS/E case; {_AS_GRID}",
    r"^ *+0 *+/ *+\w": f"a PSS/E case; {_AS_GRID}",
    r"^BUS DATA FOLLOWS": f"a grid in the IEEE Common Data Format; {_AS_GRID}",
    r"^bus data +\[": f"a PSLF case; {_AS_GRID}",
    r"^##N *+\n##Z": f"a UCTE grid; {_AS_GRID}",
    r"^new +(?:object=)?\"?(?:circuit|line)\.": f"an OpenDSS circuit; {_AS_GRID}",
    r"^ *+ppc\[.(?:bus|branch).\] *+=": "a PYPOWER case, which is never run; convert it with "
    "pandapower's from_ppc and to_json",
    r"\A(?:\{\s*+(?:['(]|-?\d+ *+:)|\[\s*+[('])": "a Python value; write it with json.dump",
}


def refuse_binary(data: bytes) -> None:
    """Refuse a file whose first bytes are those of a format that is not read."""
    for signature, kind in _BINARY.items():
        if re.match(signature, data[:200], re.DOTALL):
            raise refusal(kind)


def refuse_text(text: str) -> None:
    """Refuse text that would otherwise be taken for a table."""
    start = start_of(text)
    for signature, kind in _TEXT.items():
        if re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            raise refusal(kind)
    lines = list(islice(filter(str.strip, lines_of(start)), 2000))
    if 2 * sum(bool(_LOG_LINE.match(line[:200])) for line in lines) > len(lines):
        raise InputError("This is a log, not a network; give a file with one link on each row.")
    rows = [line.split(None, 200) for line in lines]
    if rows and _is_lgl(rows):
        raise refusal("LGL; convert it with igraph's Read_Lgl and write_graphml")
    if ["#"] in rows and _is_tgf(rows):
        raise refusal("the Trivial Graph Format; export it from yEd as GraphML")
    if rows and _is_metis(rows):
        raise refusal(f"a METIS graph; {_AS_LINKS}")


def refusal(kind: str) -> InputError:
    """`kind` names a format and then says what to do."""
    return InputError(f"This format is not read: it is {kind}.")


def _is_lgl(rows: list[list[str]]) -> bool:
    """A `# name` line for each node, and under it the neighbours, with any weights."""
    heads = [row[-1] for row in rows if row[0] == "#"]
    others = [row for row in rows if row[0] != "#"]
    if rows[0][0] != "#" or not others or any(len(row) > 2 for row in rows):
        return False
    if any(number(cell) is None for row in others for cell in row[1:]) or "#" in heads:
        return False
    are_alike = (number(heads[0]) is None) == (number(others[0][0]) is None)
    is_interleaved = any(row[0] == "#" for row in rows[rows.index(others[0]) :])
    is_split = any(re.search("[,;|]", row[0]) for row in others)
    return are_alike and not is_split and (is_interleaved or len(heads) == 1 < len(others))


def _is_tgf(rows: list[list[str]]) -> bool:
    """Numbered nodes, a line with only `#`, and then links between those numbers."""
    divider = rows.index(["#"])
    nodes = {row[0] for row in rows[:divider]}
    ends = {cell for row in rows[divider + 1 : -1] or rows[-1:] for cell in row[:2]}
    return len(nodes) == divider > 1 and ends <= nodes


def _is_metis(rows: list[list[str]]) -> bool:
    """The counts of nodes and links, and then each node's neighbours, without its own number."""
    counts, *lists = [row for row in rows if not row[0].startswith("%")] or [[]]
    return (
        len(lists) > 2
        and counts == [str(len(lists)), f"{sum(map(len, lists)) / 2:g}"]
        and any(len(row) != 2 for row in lists)
    )
