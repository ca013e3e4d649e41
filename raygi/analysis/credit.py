"""Says where the gain of a changed router comes from, and whether its protocol is still there."""

from collections.abc import Mapping

from raygi.analysis.digest import Sample
from raygi.analysis.lead import Lead
from raygi.genomes.improvable import BEST_THAT_RELAYS, FLOODING_WITH_HOOKS, HOOKS_ONLY, OWN_EDITS_ONLY, PLAIN_FLOODING
from raygi.search.outcome import Outcome


def if_it_does_not_relay(outcome: Outcome | None, by_label: Mapping[str, Sample]) -> str:
    if not (outcome and outcome.only_delivers_directly):
        return ""
    text = "The winner no longer relays: it is direct delivery, and not an improved protocol."
    if not outcome.best_that_relays:
        return f"{text} No finalist that still relays beats the original."
    other = by_label.get(BEST_THAT_RELAYS)
    return f"{text} The best router that still relays delivers {other.delivery:.1%}." if other else text


def division(lead: Lead, by_label: Mapping[str, Sample]) -> str:
    """Each side gets the mean of what it adds alone, and of what it adds to the other, so the shares add up."""
    if FLOODING_WITH_HOOKS not in by_label:
        return "Every edit is to the router's own code." if PLAIN_FLOODING in by_label else ""
    if not {OWN_EDITS_ONLY, HOOKS_ONLY} <= by_label.keys():
        return "All of the gain comes from raygi's hooks, and none from edits to the router's own code."
    own, hooks = (Lead.of(by_label[label], lead.rival).mean for label in (OWN_EDITS_ONLY, HOOKS_ONLY))
    share = (own + lead.mean - hooks) / 2
    return (
        f"Of that, {100 * share:+.1f} points come from edits to the router's own code, and"
        f" {100 * (lead.mean - share):+.1f} from raygi's hooks. Alone, they give {100 * own:+.1f} and"
        f" {100 * hooks:+.1f}."
    )


def against_flooding(lead: Lead, by_label: Mapping[str, Sample]) -> str:
    control = by_label.get(FLOODING_WITH_HOOKS) or by_label.get(PLAIN_FLOODING)
    if control is None:
        return ""
    over = Lead.of(lead.router, control)
    text = f"Over {control.label} ({control.delivery:.1%}), the winner has {over.in_words()}."
    if over.standing == "ahead":
        return text
    return f"{text} It does not beat that control, so the protocol's own logic no longer matters here."
