"""Properties of trees, operators, the simplifier and the program parser."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from raygi import InputError
from raygi.genomes import Simplifier
from raygi.genomes.trees import operators, untyped
from raygi.genomes.trees.breed import MUTATIONS, Breeder
from raygi.genomes.trees.formulas import infix, statements
from raygi.genomes.trees.grammar import Program, paper_grammar, policy_grammar, restrict
from raygi.genomes.trees.logic import linearise, simplify_logic, truth_table
from raygi.genomes.trees.parse import MAX_DEPTH, parse_program
from raygi.genomes.trees.parts import parts_of, without
from raygi.genomes.trees.primitives import ARITHMETIC, EXP, PRIMITIVES
from raygi.genomes.trees.simplify import simplify_formula

randoms = st.integers(0, 2**32).map(Random)
grammars = st.sampled_from([paper_grammar(), paper_grammar(prophet=True), policy_grammar()])
LOGIC, FORWARD = paper_grammar(prophet=True)[0], policy_grammar()[1]


def is_well_typed(program):
    return parse_program(program.text) == program


@given(grammars, randoms)
def test_offspring_are_well_typed_and_within_limits(grammar, random):
    breeder = Breeder(grammar, random)
    program = breeder.random_program()
    for _ in range(15):
        program, _ = breeder.offspring(program, breeder.random_program())
        assert is_well_typed(program)
        assert all(gene.fits(tree) and gene.allows(tree) for gene, tree in zip(grammar, program.trees, strict=True))


@given(grammars, st.sampled_from(sorted(MUTATIONS)), randoms)
def test_every_mutation_keeps_types(grammar, name, random):
    program, place = Breeder(grammar, random).random_program(), random.randrange(len(grammar))
    assert is_well_typed(program.with_tree(place, MUTATIONS[name](program.trees[place], grammar[place], random)))


@given(randoms)
def test_swapping_keeps_every_node(random):
    tree = operators.random_tree(LOGIC, random)
    for swapped in (operators.swap_mutation(tree, LOGIC, random), untyped.swap_nodes(tree, 0.5, random)):
        assert sorted(node.name for node in swapped.nodes()) == sorted(node.name for node in tree.nodes())


@given(randoms)
def test_repair_gives_a_typed_tree_with_a_return_or_nothing(random):
    first, second = (operators.random_tree(LOGIC, random) for _ in range(2))
    children = untyped.exchange_subtrees(first, second, random)
    assert sum(child.size for child in children) == first.size + second.size
    repaired = untyped.repair(untyped.swap_nodes(children[0], 0.4, random), LOGIC, random)
    assert repaired is None or (
        is_well_typed(Program([repaired])) and "return" in repaired.text and repaired.size <= 50
    )


@given(grammars, st.booleans(), randoms)
def test_the_canonical_form_is_a_fixed_point_and_no_larger(grammar, instant_sends, random):
    simplifier, program = Simplifier(instant_sends), Breeder(grammar, random).random_program()
    canonical = simplifier.canonical(program)
    assert is_well_typed(canonical) and canonical.size <= program.size
    assert simplifier.canonical(canonical) == canonical


def effective_steps(tree, state, seed):
    """What a turn does to a model host, whose sends start, or cost it its last message, at random."""
    steps, at, taken, random = linearise(tree), 0, [], Random(seed)
    while at < len(steps) and (step := steps[at]) != "return":
        at += 1
        if isinstance(step, tuple):
            at += 0 if step[0] >> state & 1 else step[1]
        elif step != "update" and (state & 1 or (step.startswith("exchange") and not state & 2)):
            taken.append(step)
            state = (state | 2 * (random.random() < 0.5)) & (2 if random.random() < 0.3 else 3)
    return taken


@given(randoms, st.integers(0, 3), st.integers())
def test_simplified_logic_takes_the_same_steps(random, state, seed):
    tree = operators.grow(LOGIC, "body", 6, random)
    assert effective_steps(simplify_logic(tree), state, seed) == effective_steps(tree, state, seed)


def value_of(formula, inputs):
    if formula.children:
        return PRIMITIVES[formula.name].value(*(value_of(child, inputs) for child in formula.children))
    return float(formula.name) if formula.is_constant else inputs[formula.name]


@given(randoms)
def test_simplified_and_printed_formulas_have_the_same_value(random):
    formula = operators.grow(FORWARD, "number", 5, random)
    inputs = {name: random.uniform(-3, 3) for name in sorted(PRIMITIVES)}
    assert value_of(simplify_formula(formula), inputs) == value_of(formula, inputs)
    methods = {name: lambda _, value=value: value for name, value in inputs.items()} | {
        p.name: p.value for p in (*ARITHMETIC, EXP)
    }
    assert eval(infix(formula, java=True), methods | {"s": None}) == value_of(formula, inputs)


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("(sequence return tryOtherMessages)", "return"),
        ("(sequence update (sequence tryOtherMessages return))", "tryOtherMessages"),
        ("(if (notEqual isTransferring isTransferring) tryOtherMessages)", "return"),
        (
            "(if (not (not isTransferring)) (if isTransferring tryOtherMessages))",
            "(if isTransferring tryOtherMessages)",
        ),
        ("(if (not canStartTransfer) tryAllMessagesToAllConnections)", "return"),
    ],
)
def test_dead_code_goes(text, canonical):
    assert Simplifier().canonical(parse_program(text)).text == canonical


def test_a_needless_guard_does_not_change_the_key():
    simplifier = Simplifier()
    texts = ("tryOtherMessages", "(if canStartTransfer tryOtherMessages)", "(if isTransferring tryOtherMessages)")
    plain, guarded, different = (simplifier.key(simplifier.canonical(parse_program(text))) for text in texts)
    assert plain == guarded != different


def test_truth_tables():
    condition = parse_program("(if (notEqual isTransferring canStartTransfer) return)").trees[0].children[0]
    assert truth_table(condition) == 0b0110


def test_java_has_no_code_after_a_return():
    assert (
        statements(parse_program("(sequence (sequence update return) update)").trees[0]) == "super.update();\nreturn;"
    )


@given(grammars, randoms)
def test_taking_out_a_part_leaves_another_well_typed_program(grammar, random):
    program = Breeder(grammar, random).random_program()
    for part in parts_of(program):
        smaller = without(program, part)
        assert is_well_typed(smaller) and smaller != program and smaller.size <= program.size


@given(randoms)
def test_restricted_primitives_never_appear(random):
    breeder = Breeder(restrict(policy_grammar(), ["size", "add", "peerRate", "if"]), random)
    program = breeder.random_program()
    for _ in range(20):
        program, _ = breeder.offspring(program, breeder.random_program())
        assert not {node.name for tree in program.trees for node in tree.nodes()} & {"size", "add", "peerRate", "if"}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "empty"),
        ("(sequence update", "1:1: this '\\(' is never closed"),
        ("update)", "1:7: this '\\)' closes nothing"),
        ("(sequence update\n  updat)", "2:3: 'updat' is unknown. Did you mean update"),
        ("(if update update)", "update is a body, not a condition"),
        ("(if isTransferring)", "Write \\(if condition body\\)"),
        ("(policy (logic forwardBest))", "Add \\(forward"),
        ("(sequence update " * (MAX_DEPTH + 1), "limits are"),
    ],
)
def test_a_bad_program_is_refused_with_place_and_fix(text, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_program(text)


@given(st.lists(st.sampled_from(["(", ")", "(", ")", ";", "\n", "1e999", "-.5", "policy", "logic", "é", *PRIMITIVES])))
def test_any_text_ends_in_a_program_or_a_clear_error(words):
    try:
        assert is_well_typed(parse_program(" ".join(words)))
    except InputError as error:
        assert str(error).startswith("program:")
