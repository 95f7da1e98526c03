"""A table is a list of links only on evidence. Other kinds are read as what they are, or asked."""

import pytest

from btw_core import AmbiguousFileError, InputError
from tests.core.reading.files import links, read, undirected

KITE = "a-b a-c b-c c-d"


def pairs(text):
    return undirected(link.split("-") for link in text.replace("_", "\0").split())


def named(network):
    return {frozenset(name.replace(" ", "\0") for name in link) for link in links(network)}


READ = {
    "R's links": ('"V1" "V2"\n"1" 1 2\n"2" 1 3\n"3" 2 3\n"4" 3 4', "1-2 1-3 2-3 3-4"),
    "R's links, filtered": ('"p" "q"\n"2" "a" "b"\n"5" "a" "c"\n"6" "b" "c"\n"9" "c" "d"', KITE),
    "R's write.csv": ('"","X1","X2"\n"1",1,2\n"2",1,3\n"3",2,3\n"4",3,4', "1-2 1-3 2-3 3-4"),
    "R's weighted links": (
        '"","V1","V2","V3"\n"1",1,2,5\n"2",1,3,4\n"3",2,3,7\n"4",3,4,9',
        "1-2 1-3 2-3 3-4",
    ),
    "weights without a heading": ("from,to\na,b,1\nb,c,2\nc,d,3", "a-b b-c c-d"),
    "R's matrix": ('"V1" "V2" "V3"\n"1" 0 1 1\n"2" 1 0 0\n"3" 1 0 0', "1-2 1-3"),
    "R's matrix, named rows": ('"","V1","V2","V3"\n"a",0,2,5\n"b",2,0,0\n"c",5,0,0', "a-b a-c"),
    "R's matrix, no row names": ("V1,V2,V3\n0,1,1\n1,0,0\n1,0,0", "V1-V2 V1-V3"),
    "R's dots": (
        ",Red.fox,X2nd.vole,owl\nRed fox,0,1,0\n2nd vole,0,0,1\nowl,0,0,0",
        "Red_fox-2nd_vole 2nd_vole-owl",
    ),
    "rows in another order": (",a,b,c,d\nd,0,0,1,0\nb,1,0,1,0\nc,1,1,0,1\na,0,1,1,0", KITE),
    "a row missing": (",a,b,c,d\na,0,1,1,0\nb,0,0,1,0\nc,0,0,0,1", KITE),
    "a row more": ("prey,b,c,d\na,.2,.1,0\nb,0,.4,0\nc,0,0,1\nd,0,0,0\nSum,.2,.5,1", KITE),
    "a square of two sides": (",p,q\na,1,0\nb,1,1", "a-p b-p b-q"),
    "sites A, B, C": (
        "species,A,B,C\nfox,1,0,1\nowl,0,1,1\nbee,1,0,0\nant,0,0,1",
        "fox-A fox-C owl-B owl-C bee-A ant-C",
    ),
    "visits": (
        "plant,bee,fly,moth\nrose,12,0,0\niris,3,7,0\nlily,0,0,2\nflax,0,1,0",
        "rose-bee iris-bee iris-fly lily-moth flax-fly",
    ),
    "a row that starts with #": (
        ",p,q,r\na,1,0,0\n#b,1,1,0\nc,0,0,1\nd,0,0,1",
        "a-p #b-p #b-q c-r d-r",
    ),
    "two kinds of name": ("ann,gym\nann,pub\nbob,pub\ncy,gym", "ann-gym ann-pub bob-pub cy-gym"),
    "one entry a row": (
        "from,to,n\na,a,0\na,b,1\na,c,0\nb,a,1\nb,b,0\nb,c,1\nc,a,0\nc,b,1",
        "a-b b-c",
    ),
    "out of service": ("bus0,bus1,in_service\n1,2,True\n2,3,True\n3,1,False", "1-2 2-3"),
    "admittances": (",a,b,c\na,5-9j,(-5+9j),0j\nb,-5+9j,7-9j,-2+6j\nc,0j,-2+6j,2-6j", "a-b b-c"),
    "SIF": ("a pp b c\nb pd c\nc pp d\nlone", KITE),
    "SIF, mostly lone nodes": ("a x\tpp\tb\nb\tpp\ta x\nc y\nd\ne z\nf", "a_x-b"),
    "SIF, each relation once": ("a eats b\nb fears c\nc helps a", "a-b b-c c-a"),
    "headings that share a word": (
        "round,home_team,away_team\nx,a,b\nx,b,c\ny,c,a\ny,c,d",
        KITE,
    ),
    "own headings and an amount": ("giver,taker,sum\na,b,5\nb,c,2\nc,a,1\nc,d,7", KITE),
    "# between cells, and pandas' index": ("#from#to\n0#a#b\n1#a#c\n2#b#c\n3#c#d", KITE),
    "# in every name": ("a#1,b#1\nb#1,c#1\nc#1,a#1", "a#1-b#1 b#1-c#1 c#1-a#1"),
    "Excel's carriage returns": ("from,to\na,b_x000D_\nb,c_x000D_", "a-b b-c"),
    "Julia's admittances": (",a,b\na,1.0 - 2.0im,-1.0 + 2.0im\nb,-1.0 + 2.0im,0.0 + 0.0im", "a-b"),
    "SIF of numbers": ("1 pp 2\n1 pp 3\n2 pd 3\n3 pp 4", "1-2 1-3 2-3 3-4"),
    "lists both ways": ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3", "1-2 1-3 1-4 2-3 2-4 3-4"),
    "lists of numbers": ("0 1 2\n1 2\n2 3\n3", "0-1 0-2 1-2 2-3"),
    "tuples": ("(0, 0),(0, 1)\n(0, 1),(1, 1)", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    "errors in CSV": ("from,to\na,b\n#N/A,c\nb,#REF!\nb,c", "a-b b-c"),
    "a late link named like headings": (
        "a,b\nb,c\nc,start\nstart,end\nc,a",
        "a-b b-c c-start start-end c-a",
    ),
    "KONECT": ("% asym posweighted\n1 2 5 99\n2 3 1 99\n3 4 2 98\n4 5 2 97", "1-2 2-3 3-4 4-5"),
}


@pytest.mark.parametrize("kind", READ)
def test_a_table_with_a_clear_layout_is_read_without_a_question(kind):
    text, expected = READ[kind]
    assert named(read(text)) == pairs(expected)


ASKED = {
    "headings one short": (
        "from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4",
        {"columns": ("2", "3")},
        "1-2 1-3 2-3 3-4",
    ),
    "times first": ("20 1 2\n40 1 3\n40 2 3\n60 3 4", {"columns": ("2", "3")}, "1-2 1-3 2-3 3-4"),
    "a kind first": ("road,a,b\nroad,a,c\nroad,b,c\nroad,c,d", {"columns": ("2", "3")}, KITE),
    "a relation and a score": (
        "a,eats,b,.5\na,eats,c,.1\nb,eats,c,.2\nc,eats,d,.9",
        {"columns": ("1", "3")},
        KITE,
    ),
    "regulators": (
        "t1 binds g1 g2\nt2 binds g2\nt3 binds g3",
        {"layout": "sif"},
        "t1-g1 t1-g2 t2-g2 t3-g3",
    ),
    "one end's heading": (
        "source,kind\na,x\na,y\nb,x",
        {"columns": ("source", "kind")},
        "a-x a-y b-x",
    ),
    "open lists": ("a b c\nb c\nc d", {"layout": "neighbours"}, KITE),
    "lists or weights": ("1 2 3\n2 3\n3 4", {"layout": "neighbours"}, "1-2 1-3 2-3 3-4"),
    "lists after colons": ("a: b c\nb: c\nc: d", {"layout": "neighbours"}, KITE),
    "pairs only": ("a,x\nb,y\nc,z\nd,w", {"layout": "links"}, "a-x b-y c-z d-w"),
    "groups": ("1 1\n2 1\n3 2\n4 2", {"layout": "links"}, "2-1 3-2 4-2"),
    "users and items": (
        "user,item\n1,2\n2,1\n2,3",
        {"layout": "two-sided-links"},
        "1_(left)-2_(right) 2_(left)-1_(right) 2_(left)-3_(right)",
    ),
    "counts and weights": ("4 3\n1 2 .5\n2 3 .1\n3 4 .2", {"header": True}, "1-2 2-3 3-4"),
    "own headings on few links": (
        "Giver,Taker\nann,bob\ncy,di\nbob,ed\nflo,gus",
        {"header": True},
        "ann-bob cy-di bob-ed flo-gus",
    ),
    "a misspelt row": (
        ",a,b,c,dd\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0",
        {"layout": "matrix-by-position"},
        KITE,
    ),
    "a name twice": (
        ",a,sp,sp\na,0,1,1\nsp,1,0,0\nsp,1,0,0",
        {"layout": "matrix-by-position"},
        "a-sp_(2) a-sp_(3)",
    ),
    "numbers on both sides": (
        ",1,2,3\n1,1,0,0\n2,0,0,0\n3,0,0,0\n4,0,1,0",
        {"layout": "two-sided-matrix"},
        "1_(row)-1_(column) 4_(row)-2_(column)",
    ),
    "named rows only": (
        "ann,1,0,0\nbob,0,1,0\ncy,0,1,0\ndi,0,0,1",
        {"layout": "two-sided-matrix"},
        "ann-1 bob-2 cy-2 di-3",
    ),
    "named columns only": (
        "A,B,C\n1,0,0\n0,1,0\n0,1,0\n0,0,1",
        {"layout": "two-sided-matrix"},
        "row_1-A row_2-B row_3-B row_4-C",
    ),
    "names last": (
        "p,q,r,\n0,0,1,a\n0,1,1,b\n1,1,0,c\n1,1,0,d",
        {"layout": "two-sided-matrix"},
        "a-r b-q b-r c-p c-q d-p d-q",
    ),
    "a column of notes": (
        ",p,q,r,Note\na,0,0,1,old\nb,0,1,0,new\nc,1,1,0,new",
        {"layout": "two-sided-matrix"},
        "a-r b-q c-p c-q",
    ),
    "no gaps": (
        ",p,q\na,3,4\nb,5,6\nc,1,9",
        {"layout": "two-sided-matrix"},
        "a-p a-q b-p b-q c-p c-q",
    ),
}


@pytest.mark.parametrize("kind", ASKED)
def test_doubt_is_a_question_whose_answer_reads_the_table(kind):
    text, answer, expected = ASKED[kind]
    with pytest.raises(AmbiguousFileError) as question:
        read(text)
    assert question.value.needs in answer
    assert answer.get("layout") in (*question.value.choices, None)
    assert named(read(text, **answer)) == pairs(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,lat,lon\n1,59.9,10.7\n2,60.4,5.3\n3,63.4,10.4", "table of nodes"),
        ("name,x,y\na,0,1\nb,1,2\nc,2,0", "table of nodes"),
        ("Id,Label,club,town\n1,Ann,p,Oslo\n2,Bob,q,Oslo\n3,Cy,p,Bergen", "table of nodes"),
        ("name,kv,x,y,owner\n1,2,.5,.1,p\n2,3,.6,.2\n3,2,.7,.4,q", "table of nodes"),
        ("who,weight\nann,1\nann,2\nbob,2\nbob,3", "no end of a link"),
        ("1 0.5 0.3\n2 0.1 0.9\n3 0.7 0.2\n4 0.4 0.4", "block of numbers"),
        ("1 1 20 5 0\n2 1 20 5 0\n3 2 10 5 0\n4 1 0 0 0\n5 3 0 0 0\n6 1 9 9 0", "block of numbers"),
        ("Oslo,59.9,10.7\nBergen,60.4,5.3\nHamar,60.8,11.1", "block of numbers"),
        ('a,"b,c"\nb,"a,c"\nc,"a,b,d"\nd,c', "lists of nodes"),
        ('predator,prey\nfox,"hare, vole"\nowl,"vole, shrew"\nvole,grass', "lists of nodes"),
        ("Ann Lee Bob Ray\nBob Ray Cy Lee\nCy Lee Ann Lee", "cut at the separator"),
        (",crab,eel,pike", "only one row"),
        ("a,a,b,c\nb,c,c,d", "two long rows"),
        ("4 4\n2 3\n1 3\n1 2 4\n3", "METIS"),
        ("1 ash\n2 elm\n3 fir\n#\n1 2\n2 3", "Trivial Graph Format"),
        ("# 1\n2\n3\n# 2\n3", "LGL"),
        ("{0: [1, 2], 1: [2]}", "Python value"),
        ("nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1,node2\na,b", "GDF"),
    ],
)
def test_other_things_are_refused_without_advice_on_columns(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text)
    assert getattr(refusal.value, "needs", None) != "columns"


def test_a_first_link_like_pandas_headings_is_remarked_on():
    assert "pandas" in read("0,1\n1,2\n2,3").remarks[0]
    assert named(read("0,1\n1,2\n0,1", header=True)) == pairs("1-2 0-1")


@pytest.mark.parametrize(
    ("text", "direction", "weights"),
    [
        ("from,to,Weights\na,b,2", False, True),
        ("from,to,weight\na,b,", False, False),
        ("a b 1\nb c 1", False, False),
        ("% asym unweighted\n1 2", True, False),
        ("*Vertices 2\n*Arcs\n*Edges\n1 2", False, False),
        ("*Vertices 2\n*Matrix\n0 3\n3 0", False, True),
        ("*Vertices 2\n*Matrix\n0 1\n0 0", True, False),
        (",p,q\na,1,0\nb,1,1", False, False),
    ],
)
def test_direction_and_weights_are_reported_only_when_there(text, direction, weights):
    dropped = read(text).dropped
    assert (dropped.direction, dropped.weights) == (direction, weights)
