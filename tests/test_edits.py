"""Which edits a source search reaches, which it spares itself, and how they read."""

import json
import shutil
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, small

from raygi import InputError, SearchConfig
from raygi.engines.dissecting import anatomy_of
from raygi.engines.jobs import Probing
from raygi.genomes.edits import sums, syntax
from raygi.genomes.edits.anatomy import anatomy_from
from raygi.genomes.edits.controls import NOT_THE_AUTHORS
from raygi.genomes.edits.patch import Edit
from raygi.genomes.edits.tidying import is_tidy
from raygi.genomes.improvable import FLOODING_WITH_HOOKS, HOOKS_ONLY, OWN_EDITS_ONLY, PLAIN_FLOODING
from raygi.routers import Router
from raygi.routers.plugins import router_for
from raygi.search.agenda import Agenda

FOLDER = DATA / "improving"
WEIGHER = {"Weigher.mostHops": 3, "Weigher.isChoosy": "true", "Weigher.copyTtl": 5}
BUSY = {"Group.bufferSize": "2M", "Events1.interval": "5,8", "Scenario.updateInterval": 1}


@pytest.fixture(scope="module")
def case(one_home):
    return small("town", WEIGHER | BUSY).case()


@pytest.fixture(scope="module")
def config(one_home, simulator, case):
    blind = SearchConfig(grammar="source", anatomy=anatomy_of(str(FOLDER / "Weigher.java"), one_home))
    probed = Router("Weigher", blind.genome.original, "", tuple(blind.genome.probed().items()))
    return blind.with_state(survey=simulator.do(Probing(case, probed)).files["findings"].decode())


@pytest.fixture(scope="module")
def original(config):
    return config.genome.original


def site(patch, kind, text):
    anatomy = patch.anatomy
    starting = [name for name, each in anatomy.of_kind(kind).items() if anatomy.main.text.startswith(text, each.start)]
    return starting[-1]


def edited_lines(genome):
    """The original's lines at which some move makes an edit, other than by inserting a statement."""
    lines, random = genome.original.anatomy.main.text.split("\n"), Random(0)
    edits = [edit for move in genome.moves() for edit in genome.moved(genome.original, move, random).edits]
    return "\n".join(lines[int(e.site.split(":")[1]) - 1] for e in edits if ":" in e.site and e.kind != "insert")


def test_logic_that_merely_comes_before_a_rule_is_edited(config):
    edited = edited_lines(config.genome)
    for code in ("activity = memory * activity", "SimClock.getTime() + 60", '"tokens", 13', '"tokens") < 7'):
        assert code in edited


def test_what_feeds_a_rule_or_could_skip_it_is_not(config):
    edited = edited_lines(config.with_state(survey="").genome)
    for code in ("getSize() + 11", "room < 19", "makeRoom", "isTransferring", "super."):
        assert code not in edited


def test_nothing_that_sends_or_jumps_goes_before_a_rule(config):
    genome, random = config.with_state(survey="").genome, Random(1)
    for move in genome.moves() * 5:
        text = genome.moved(genome.original, move, random).texts()["routing/Weigher.java"]
        before_check = text[text.index("super.update") : text.index("if (isTransferring")]
        assert not any(word in before_check for word in ("tryAll", "return", "continue")), move


def test_only_code_that_runs_and_bears_on_routing_is_edited(config):
    assert "mostHops * 23" in edited_lines(config.with_state(survey="").genome)
    assert "mostHops * 23" not in edited_lines(config.genome)
    assert "statistic" not in edited_lines(config.genome)


def test_a_comparison_that_would_give_the_same_answers_is_skipped(config, original):
    names = {move.name for move in config.genome.moves()}
    never_equal, often_equal = site(original, "operator", " < 0"), site(original, "operator", " < mostHops")
    assert f"operator {often_equal}: <= of 1" in names
    assert f"operator {never_equal}: <= of 1" not in names


def test_own_code_adds_no_hook(config):
    own = SearchConfig(grammar="source", own_code=True, **config.state._asdict()).genome
    assert {move.kind for move in own.moves()}.isdisjoint(NOT_THE_AUTHORS)
    assert {"guard", "evict", "order", "acks"} <= {move.kind for move in config.genome.moves()}
    with pytest.raises(InputError, match="--own-code is not for this grammar"):
        SearchConfig(own_code=True)


@pytest.mark.parametrize(
    ("edits", "wanted", "gone"),
    [
        ([("negate", "condition", "!isBetter", "")], "isChoosy && isBetter(theirs)", "!!"),
        ([("negate", "condition", "link.isUp", "")], "if (!link.isUp())", "!(link"),
        ([("margin", "operator", " > activity", "* 1.5")], "theirs > activity * 1.5;", "(activity)"),
        ([("never", "choice", "if (isChoosy", "")], "offers.add", "theirs"),
        ([("delete", "statement", "activity = 0.99", "")], "statistic += 17;\n        }\n    }", "else"),
        ([("keep", "operator", " && !isBetter", "left")], "if (isChoosy) {", "worth a copy"),
        (
            [("always", "choice", "if (SimClock", ""), ("number", "number", "60", "90")],
            "\n        meetings = 0;\n        nextReview = SimClock.getTime() + 90;\n        if (isT",
            ">= nextReview",
        ),
    ],
)
def test_a_patch_reads_as_a_person_would_write_it(original, edits, wanted, gone):
    patch = original.having(Edit(kind, site(original, at, text), argument) for kind, at, text, argument in edits)
    text = patch.texts()["routing/Weigher.java"]
    assert patch.is_consistent() and wanted in text
    assert gone not in text


def test_no_patch_compares_a_value_with_itself_or_leaves_an_empty_block(original):
    assert not is_tidy(original.having([Edit("expression", site(original, "expression", "theirs >"), "activity")]))
    assert not is_tidy(original.having([Edit("delete", site(original, "statement", "offers.add"))]))
    assert is_tidy(original.having([Edit("delete", site(original, "statement", "meetings = 0"))]))


def test_a_condition_that_an_edit_made_constant_can_go(config, original):
    patch = original.having([Edit("setting", site(original, "setting", 'own.getInt("mostHops'), "100.0")])
    constant = original.having([Edit("margin", site(original, "operator", " < mostHops"), "+ 1000")])
    always = original.having([Edit("always", site(original, "choice", "if (held.getHopCount"))])
    assert always in config.genome.plainer(constant) and always not in config.genome.plainer(patch)


def test_a_scaled_setting_gets_no_needless_brackets(original):
    patch = original.having([Edit("setting", site(original, "setting", 'own.getDouble("memory'), "0.5")])
    assert 'memory = own.getDouble("memory") * 0.5;' in patch.texts()["routing/Weigher.java"]


@pytest.mark.parametrize(
    ("code", "is_alone"),
    [(each, True) for each in ("a = X;", "a /= X;", "f(a, X)", "f(X, a)", "return X;", "a = /* / */ X ;")]
    + [(each, False) for each in ("a = 1 / X;", "a = (int) X;", "a = X.b;", "f(a == X)", "a = X % 2;", "a = -X;")],
)
def test_what_needs_no_brackets(code, is_alone):
    assert syntax.stands_alone(code, code.index("X"), code.index("X") + 1) == is_alone


def test_a_result_that_an_edit_made_constant_can_be_written_as_that(config, original):
    constant = original.having([Edit("margin", site(original, "operator", " > activity"), "- 1000.0")])
    texts = [each.texts()["routing/Weigher.java"] for each in config.genome.plainer(constant)]
    assert any("isBetter(double theirs) {\n        return true;" in text for text in texts)


def test_code_that_an_edit_left_dead_can_go(config, original, fading):
    statement, place = site(original, "statement", "meetings = 0"), site(original, "place", "if (isTransferring")
    moved = original.having([Edit("move", statement, place)])
    assert original.having([Edit("delete", statement)]) in config.genome.plainer(moved)
    anatomy = fading.original.anatomy
    loop = next(name for name, each in anatomy.of_kind("statement").items() if each.method == "meet")
    (form,) = fading.plainer(fading.original.having([Edit("delete", loop)]))
    assert "setValue" in form.texts()["routing/advice/Fading.java"]
    assert "adviser.meet" not in form.texts()["routing/Broker.java"]


@pytest.mark.long
def test_a_comment_in_the_first_column_does_not_upset_the_indentation(one_home, tmp_path):
    text = (
        (FOLDER / "Weigher.java")
        .read_text()
        .replace("            meetings = 0;", "// Mine.\n            meetings = 0;")
    )
    (tmp_path / "Weigher.java").write_text(text)
    original = SearchConfig("source", anatomy=anatomy_of(str(tmp_path / "Weigher.java"), one_home)).genome.original
    patch = original.having([Edit("always", site(original, "choice", "if (SimClock"))])
    assert "\n        // Mine.\n        meetings = 0;\n" in patch.texts()["routing/Weigher.java"]


def test_the_tuner_reaches_settings_literals_and_weights(config, original):
    genome, rank = config.genome, "m.getHopCount() - 0.002 * m.getCreationTime()"
    patch = original.having([Edit("evict", "getNextMessageToRemove", rank)])
    tuned = genome.tuned(patch, dict.fromkeys(genome.numbers(patch), 2.0))
    assert {"setting", "number", "evict"} == {edit.kind for edit in tuned.edits}
    assert "m.getHopCount() - 0.00445 * m.getCreationTime()" in tuned.text
    assert genome.tuned(patch, dict.fromkeys(genome.numbers(patch), 0.0)) == patch


def test_hooks_use_the_routers_own_scores_and_flooding_gets_the_rest(config, original, simulator, case):
    own_score = "((Weigher) peer.getRouter()).getActivity()"
    assert any(own_score in move.name for move in config.genome.moves() if move.kind == "order")
    hooks = [Edit("order", "tryAllMessages", f"m.getHopCount() - 2.0 * {own_score}"), Edit("acks", "changedConnection")]
    own = Edit("number", site(original, "number", "60"), "200")
    controls = config.genome.controls(original.having([*hooks, own]))
    assert (controls[OWN_EDITS_ONLY].edits, set(controls[HOOKS_ONLY].edits)) == ((own,), set(hooks))
    assert [edit.argument for edit in controls[FLOODING_WITH_HOOKS].edits] == ["", "m.getHopCount()"]
    routers = [Router("Weigher", each) for each in (original, controls[HOOKS_ONLY])]
    floods = [config.genome.controls(controls[OWN_EDITS_ONLY])[PLAIN_FLOODING], controls[FLOODING_WITH_HOOKS]]
    routers += [Router(each.router, each).as_files for each in floods]
    plain, hooked, flooding, hooked_flooding = (simulator.report(case, each)[0].metrics for each in routers)
    assert plain.removed == flooding.removed == 0 < min(hooked.removed, hooked_flooding.removed)
    assert flooding == simulator.report(case, Router("epidemic"))[0].metrics


@pytest.mark.long
def test_each_move_compiles_or_nearly_each(config, original, simulator):
    case, random = small("town", WEIGHER | {"Scenario.endTime": 30}).case(), Random(2)
    patches = {config.genome.moved(original, move, random) for move in config.genome.moves()}
    results = [simulator.report(case, Router("Weigher", patch), only_steers=True)[0] for patch in patches]
    assert len(patches) > 80
    assert sum("does not compile" in (result.reason or "") for result in results) < len(patches) / 20


def test_a_class_that_a_router_loads_brings_its_router(one_home, tmp_path):
    engine = str(FOLDER / "advice/Sociable.java")
    given = anatomy_from(anatomy_of(engine, one_home, (), {"Group.router": "EpidemicRouter"}))
    assert (given.router, given.settings) == ("Broker", {"Broker.adviser": "advice.Sociable"})
    named = anatomy_from(anatomy_of(str(FOLDER / "Broker.java"), one_home, (), {"Broker.adviser": "advice.Sociable"}))
    for anatomy in (given, named):
        assert {file.path for file in anatomy.files.values()} == {"Broker.java", "Adviser.java", "advice/Sociable.java"}
        assert {site.method for site in anatomy.of_kind("operator").values()} == {"approves", "update"}
    (tmp_path / "Lonely.java").write_text("package routing; public class Lonely implements Cloneable {}")
    with pytest.raises(InputError, match=r"Lonely is no router.*Set Group\.router"):
        anatomy_of(str(tmp_path / "Lonely.java"), one_home)


@pytest.fixture(scope="module")
def fading(one_home, simulator, case, tmp_path_factory):
    """A broker that loads its adviser by a name in its own code."""
    folder = shutil.copytree(FOLDER, tmp_path_factory.mktemp("fading") / "routing")
    broker = folder / "Broker.java"
    broker.write_text(broker.read_text().replace('"routing." + own.getSetting(ADVISER_KEY)', '"routing.advice.Fading"'))
    blind = SearchConfig(grammar="source", own_code=True, anatomy=anatomy_of(str(broker), one_home))
    probed = Router("Broker", blind.genome.original, "", tuple(blind.genome.probed().items()))
    return blind.with_state(survey=simulator.do(Probing(case, probed)).files["findings"].decode()).genome


@pytest.mark.parametrize("code", ["entry.getValue() * kept", "each < floor", "total() > 31"])
def test_logic_is_reached_through_an_entry_a_filter_and_a_question_about_a_class(code, fading):
    text = fading.original.anatomy.files["routing/advice/Fading.java"].text
    line = text.count("\n", 0, text.index(code)) + 1
    assert any(move.name.startswith(f"operator advice/Fading.java:{line}:") for move in fading.moves())


def test_values_that_a_constructor_leaves_out_are_tried_first(fading, simulator, case):
    agenda, made = Agenda(fading.moves()), []
    for _ in range(5):
        agenda.draw(Random(0), lambda move: not made.append(move))
    patches = [fading.moved(fading.original, move, Random(0)) for move in made if move.kind == "insert"]
    texts = "".join(patch.texts()["routing/advice/Fading.java"] for patch in patches)
    assert "prototype.floor;\n        this.kept = prototype.kept;" in texts
    assert "else {\n            this.floor = USUAL_FLOOR;" in texts
    runs = [simulator.report(case, Router("Broker", each), only_steers=True)[0] for each in (fading.original, *patches)]
    assert all(each.metrics for each in runs) and len({repr(each.metrics) for each in runs}) > 1


def test_a_helper_that_the_code_loads_by_name_is_renamed_there_too(fading):
    assert '"routing.advice.Fading_x"' in fading.original.sources("_x")["routing/Broker_x.java"]


def test_a_move_replaces_an_edit_in_its_way_and_skips_code_that_has_gone(config, original):
    def after(patch, kind, text):
        name = f"operator {site(original, 'operator', text)}: {kind} of 1"
        return config.genome.moved(patch, next(each for each in config.genome.moves() if each.name == name), Random(0))

    without_hops = original.having([Edit("delete", site(original, "statement", "if (held.getHopCount"))])
    assert [edit.kind for edit in after(without_hops, ">", " < mostHops").edits] == ["operator"]
    without_helper = original.having([Edit("keep", site(original, "operator", " && !isBetter"), "left")])
    assert after(without_helper, "<", " > activity") == without_helper


def test_a_router_may_extend_a_class_whose_source_is_missing(tmp_path):
    (mine := tmp_path / "Mine.java").write_text("package routing; public class Mine extends Flooder {}")
    assert router_for(mine, {}, [tmp_path]) == (mine, {})


def test_the_anatomy_of_an_earlier_release_still_breeds(original):
    content = json.loads(original.anatomy.saved)
    facts = {"statement": 2, "place": 0, "comparator": 1, "number": 2}
    lines = [line.split("\t") for line in content["sites"]]
    lines = [line for line in lines if line[0] not in ("step", "field", "method", "declaration", "choice")]
    sites = ["\t".join([*line[:-1], ";".join(line[-1].split(";")[: facts.get(line[0])])]) for line in lines]
    genome = SearchConfig("source", anatomy=json.dumps({**content, "sites": sites})).genome
    assert len({edit.kind for seed in range(50) for edit in genome.random(Random(seed)).edits}) > 8


@given(
    st.dictionaries(st.sampled_from(["a()", "(int) b(c - d)", "e.f()"]), st.floats(-1e6, 1e6).filter(abs), min_size=2)
)
def test_a_sum_is_read_as_it_was_written(weights):
    assert sums.weights_in(sums.written(weights)) == pytest.approx(weights, rel=0.006)


@given(
    st.recursive(
        st.sampled_from(["a", "b", "f(a == b)", "true", "x < y"]),
        lambda inner: (
            st.builds("{} {} {}".format, inner, st.sampled_from(["&&", "||"]), inner)
            | st.builds("!({})".format, inner)
            | st.builds("({}) == ({})".format, inner, inner)
        ),
    ),
    st.booleans(),
    st.booleans(),
)
def test_a_negated_condition_has_the_other_answer(condition, a, b):
    def answer(java):
        python = java.replace("&&", "and").replace("||", "or").replace("!=", "is not").replace("!", "NOT@")
        negation = type("Not", (), {"__matmul__": lambda _, value: not value})()
        return eval(python, {"a": a, "b": b, "x": 1, "y": 2, "f": bool, "true": True, "false": False, "NOT": negation})

    assert answer(syntax.negated(condition)) != answer(condition)
