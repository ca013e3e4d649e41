"""The routers that show where a patch's gain comes from: its own edits alone, its hooks alone, and flooding."""

from raygi.files import digest
from raygi.genomes.edits import sums
from raygi.genomes.edits.anatomy import Anatomy, File, anatomy_from, describe
from raygi.genomes.edits.hooks import HOOKS, RANKS
from raygi.genomes.edits.measures import own_scores
from raygi.genomes.edits.patch import Patch
from raygi.genomes.edits.rewriting import Edit
from raygi.genomes.improvable import FLOODING_WITH_HOOKS, HOOKS_ONLY, OWN_EDITS_ONLY, PLAIN_FLOODING
from raygi.genomes.paper import baseline_logic
from raygi.genomes.trees.java import router_class

NOT_THE_AUTHORS = (*HOOKS, "rekey")
"""The kinds of edit whose idea is raygi's."""


def controls_for(patch: Patch) -> dict[str, Patch]:
    hooks = [edit for edit in patch.edits if edit.kind in NOT_THE_AUTHORS]
    own = [edit for edit in patch.edits if edit.kind not in NOT_THE_AUTHORS]
    controls = {OWN_EDITS_ONLY: patch.having(own), HOOKS_ONLY: patch.having(hooks)} if own and hooks else {}
    if patch.edits:
        controls[FLOODING_WITH_HOOKS if hooks else PLAIN_FLOODING] = _flooding(hooks, patch.anatomy)
    return controls


def _flooding(hooks: list[Edit], original: Anatomy) -> Patch:
    """It has none of the router's own scores, so the terms and tests that use them are left out."""
    scores = [each.java for each in own_scores(original)]
    edits: dict[str, Edit] = {}
    for edit in hooks:
        edit = Edit("order", HOOKS["order"].methods[0], edit.argument) if edit.kind in ("order", "rekey") else edit
        if edit.kind in RANKS:
            weights = {name: weight for name, weight in sums.weights_in(edit.argument).items() if name not in scores}
            if weights:
                edits.setdefault(edit.kind, edit._replace(argument=sums.written(weights)))
        elif not any(score in edit.argument for score in scores):
            edits[str(edit)] = edit
    # The log tells routers that have no program apart by their names.
    name = f"Flooding_{digest(repr(edits))[:8]}"
    file = File(f"routing/{name}.java", f"{name}.java", router_class(baseline_logic("epidemic"), name, []), "utf-8")
    end = file.text.rindex("}")
    sites = [f"class\t{file.name}\t{end}\t{end}\t\t\t\t\t{name};true"]
    sites += [f"inherited\t\t0\t0\t{method}\t\t\t\t{result}" for method, result in original.inherited.items()]
    anatomy = anatomy_from(describe(name, [file], "\n".join(sites)))
    return Patch(name, anatomy.digest, (), anatomy).having(edits.values())
