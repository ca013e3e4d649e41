"""`raygi import contacts`, on small files in each published form."""

import bz2
import gzip
import lzma
import re
import shutil
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import command

from raygi import InputError, import_contacts, load_scenario
from raygi.importers import sources, traces
from raygi.importers.joining import Contacts, halves, joined

SLOTS = "100 7 31\n120 31 7\n120 7 502\n200 7 31\n"
EVENTS = "0 CONN 0 1 up\n20 CONN 0 2 up\n40 CONN 0 1 down\n40 CONN 0 2 down\n100 CONN 0 1 up\n120 CONN 0 1 down\n"
HAGGLE = "7 31 100 100 1 0\n7 31 200 200 2 100\n7 502 120 120 1 0\n31 7 110 120 1 0\n31 900 0 500 1 0\n"
FORMS = {
    "slots": (SLOTS, {}),
    "unix times, tabs and classes": (
        "1385982020\t7\t31\t3B\tMP*\n1385982040\t7\t31\t3B\tMP*\n1385982040\t7\t502\t3B\t1A\n1385982120\t7\t31\t3B\tMP*",
        {},
    ),
    "a row index": (",contact_time,day,id1,id2\n0,0,1,7,31\n1,20,1,7,31\n2,20,1,7,502\n3,100,1,7,31\n", {}),
    "as R writes it": ('"t" "i" "j"\n"1" 0 7 31\n"2" 20 7 31\n"3" 20 7 502\n"4" 100 7 31\n', {}),
    "haggle": (HAGGLE, {"columns": "a,b,start,end,_,_", "scan": 20, "hosts": "1-600"}),
    "durations": ("7,31,5,40\n7,502,25,20\n31,7,105,20\n", {"columns": "a,b,start,duration"}),
    "the time last": ("7 31 1\n7 31 21\n7 502 21\n7 31 101\n7 7 300\n", {"columns": "a,b,time", "scan": 20}),
    "milliseconds": (
        "# made by hand\nnode1;node2;start;end\n7;31;1700000000000;1700000040000\n007;502;1700000020000;1700000040000\n"
        "# later\n7.0;31;1700000100000;1700000120000\n",
        {"unit": "ms"},
    ),
    "a unit in the header": ("a,b,start_s,duration (ms)\n7,31,0,40000\n7,502,20,20000\n7,31,100,20000\n", {}),
    "empty scans": (
        "# timestamp, user_a, user_b, rssi\n0,7,31,-80\n0,502,-1,0\n20,7,31,-70\n20,7,502,-70\n100,31,7,-9\n900,7,-2,0",
        {"scan": 20},
    ),
    "dates under a title": (
        "Contacts of 2024\nSource,Target,Start time,Duration\nann,bo,2024-01-31 23:59:50,40\n"
        'ann,"cy, jr",2024-02-01T00:00:10,20\nbo,ann,2024-02-01 00:01:30,20\n',
        {},
    ),
}


@pytest.fixture
def imported(tmp_path):
    def run(content, **options):
        file = tmp_path / "data.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_contacts(file, tmp_path / "out", **options)

    return run


def events(result, file="contacts.txt"):
    return (result.folder / file).read_text()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_contacts(imported, form):
    text, options = FORMS[form]
    result = imported(text, **options)
    assert events(result) == EVENTS
    assert (result.hosts, result.contacts, result.seconds, result.link_seconds) == (3, 3, 120, 80)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda d: d.decode().encode("utf-16")])
def test_packed_and_wide_files(imported, pack):
    assert events(imported(pack(SLOTS.replace("\n", "\r\n").encode()))) == EVENTS


@pytest.mark.parametrize("form", ["folder", "zip", "gztar"])
def test_a_file_for_each_observer(tmp_path, form):
    folder = tmp_path / "set"
    folder.mkdir()
    files = {"imote07.dat": "31 0 30\n502 20 40\n", "imote31.dat": "7 10 40\n7 100 120\n", "502.dat": "", "README": "x"}
    for name, text in files.items():
        (folder / name).write_text(text)
    data = folder if form == "folder" else shutil.make_archive(tmp_path / "packed", form, folder)
    result = import_contacts(data, tmp_path / "out", columns="b,start,end")
    assert events(result) == EVENTS
    assert events(result, "hosts.csv") == "host,id\n0,7\n1,31\n2,502\n"
    assert "README" in str(result)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1 2 100\n1 3 120\n2 3 140\n", {}, r"data.csv:1: .*--columns"),
        ("20 40 7\n40 60 9\n", {}, "--columns"),
        ("20 1 2 35\n40 1 3 12\n", {}, "--columns"),
        (HAGGLE, {}, "--columns.*--scan"),
        ("a,b,time\n1,2,5\n1,2,305\n", {}, "--scan"),
        ("a,b,t,time\n1,2,5,6\n", {}, "both 't' and 'time'"),
        ("a,b,start,end\n1,2,1700000000000,1700000040000\n", {}, "data.csv:2: .*--unit ms"),
        ("a,b,start,end\n1,2,0,9\n1,2,900000000,900000009\n", {}, "the limit is .*--unit ms"),
        ("a,b,start,duration\n1,2,0,40000\n", {}, "hours.*--unit ms"),
        ("a,b,start,end\n1,2,45352.3333,45355.54\n", {}, "--unit d"),
        ("a;b;start;end\n1;2;950;1.250\n", {}, "data.csv:2: .*thousands"),
        ("a,b,start,end\n#REF!,2,5,9\n", {}, "data.csv:2: '#REF!' is not a host"),
        ("a,b,start,duration_ms\n1,2,0,9000\n", {}, "--unit"),
        ("a,b,start,end\n1,2,5,5\n", {}, "--scan"),
        ("a,b,start,end\n1,2,5,9\n\n1,2,9,5\n", {}, "data.csv:4: '5' ends"),
        ("a,b,start,end\n1,NA,5,9\n", {}, "data.csv:2: 'NA' is not a host"),
        ("a,b,start,end\n1,2,01/02/2024 10:00,9\n", {}, "data.csv:2: .*2024-01-31"),
        (SLOTS + "2x0 7 31\n", {}, "data.csv:5: '2x0' is not a time"),
        (SLOTS + "220 7 3l\n", {}, "data.csv:5: '3l' is not a number"),
        (SLOTS + "220 7\n", {}, "data.csv:5: .*3 fields"),
        (SLOTS, {"columns": "a,a,time"}, "--columns"),
        (SLOTS, {"hosts": "1-6"}, "outside --hosts"),
        (SLOTS, {"scan": -1}, "--scan"),
        (EVENTS, {}, "format already"),
        ("", {}, "no row"),
        (gzip.compress(SLOTS.encode(), mtime=0)[:-9], {}, "cannot be unpacked"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(imported, tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        imported(text, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["data.csv"]


def test_lines_are_counted_across_blocks(imported, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_BYTES", 64)
    with pytest.raises(InputError, match=r"data.csv:102: 'x'"):
        imported("t,i,j\r\n" + "".join(f"{20 * n},1,2\r\n" for n in range(100)) + "x,1,2")


def test_a_failure_while_writing_leaves_nothing(imported, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("no space")

    monkeypatch.setattr(traces, "trace_settings", fail)
    with pytest.raises(OSError, match="no space"):
        imported(SLOTS)
    assert [path.name for path in tmp_path.iterdir()] == ["data.csv"]


def test_only_an_empty_folder_is_filled(imported, tmp_path):
    (tmp_path / "out").mkdir()
    assert len(list(imported(SLOTS).folder.iterdir())) == 7
    with pytest.raises(InputError, match="not an empty folder"):
        imported(SLOTS)


def test_names_stay_text(tmp_path, capsys, no_one):
    archive = tmp_path / "data.zip"
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("x\nGroup.nrofApplications = 9\r\\u12", SLOTS)
    out = tmp_path / "[a; %%b%%]"
    code, printed, _ = command(capsys, "import", "contacts", archive, "--out", out)
    assert code == 0
    assert "3 hosts, 3 contacts" in printed
    scenario = load_scenario(out / "test.txt")
    assert scenario.name == "a-b-test"
    assert "Group.nrofApplications" not in scenario.settings


def test_the_halves_start_at_zero(imported):
    result = imported("a,b,start,end\n1,2,10,70\n2,3,100,110\n")
    assert events(result, "train-contacts.txt") == "0 CONN 0 1 up\n50 CONN 0 1 down\n"
    assert events(result, "test-contacts.txt") == "0 CONN 0 1 up\n10 CONN 0 1 down\n40 CONN 1 2 up\n50 CONN 1 2 down\n"


def moments(contacts):
    """Each pair with each half second in which it is linked, ends included."""
    rows = zip(*contacts, strict=True)
    return [(min(a, b), max(a, b), time) for a, b, start, end in rows for time in range(start, end + 1, 500)]


@given(st.lists(st.tuples(st.permutations(range(3)), st.integers(0, 30), st.integers(0, 8)), min_size=1))
def test_joining_keeps_every_moment_once(rows):
    columns = np.array([(a, b, 1000 * start, 1000 * (start + length)) for (a, b, _), start, length in rows]).T
    contacts = joined(Contacts(*columns))
    assert sorted(moments(contacts)) == sorted(set(moments(Contacts(*columns))))
    lasting = contacts.lasting()
    if lasting.size:
        link_time = [(part.end - part.start).sum() for part in (lasting, *halves(lasting.from_zero()))]
        assert link_time[0] == link_time[1] + link_time[2]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1385982020 CONN 0 1 up\n1385982040 CONN 0 1 down\n", "contacts.txt:1: .*Unix time"),
        ("1 CONN 0 1 up\n2 CONN 1 0 up\n3 CONN 0 1 down\n9 CONN 1 0 down\n", "contacts.txt:2: .*up already"),
    ],
)
def test_a_trace_converted_by_hand_gets_a_warning(imported, text, warning, no_one):
    folder = imported(SLOTS).folder
    assert not [note for note in load_scenario(folder / "scenario.txt").notes if "contacts.txt" in note]
    (folder / "contacts.txt").write_text(text)
    assert re.search(warning, "\n".join(load_scenario(folder / "scenario.txt").notes))
