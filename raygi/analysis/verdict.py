"""A search's or a comparison's result in a few sentences."""

from collections.abc import Mapping, Sequence

from raygi.analysis import credit
from raygi.analysis.digest import RunDigest, Sample, by_scenario
from raygi.analysis.lead import Lead as Lead
from raygi.analysis.table import Table, interval, number
from raygi.genomes import Improvable
from raygi.notes import listing
from raygi.routers.protocols import as_policy
from raygi.runlog.manifest import Manifest
from raygi.search.rivalry import STARTER

MOST_VERDICTS = 3


def search_leads(run: RunDigest) -> list[Lead]:
    return _leads(_tested(run))


def _leads(groups: Mapping[str, Sequence[Sample]]) -> list[Lead]:
    return [lead for group in groups.values() if (lead := winners_lead(group))]


def _tested(run: RunDigest) -> dict[str, list[Sample]]:
    return by_scenario([sample for sample in run.tests_and_references() if sample.delivery is not None])


def search_verdicts(run: RunDigest) -> list[str]:
    """One for each tested scenario, or one for all if they are many."""
    manifest, groups = run.manifest, _tested(run)
    leads = _leads(groups)
    if not (manifest and manifest.config and leads):
        return []
    if len(leads) > MOST_VERDICTS:
        return [_over_many(leads, "its rival"), *filter(None, [credit.if_it_does_not_relay(manifest.outcome, {})])]
    if isinstance(manifest.config.genome, Improvable):
        return [_of_a_changed_router(lead, groups[lead.router.scenario], manifest) for lead in leads]
    return [
        f"{_against(lead, manifest.tested_on(lead.router.scenario))}"
        f" {_what_the_search_added(lead.router, groups[lead.router.scenario], manifest)}".rstrip()
        for lead in leads
    ]


def winners_lead(group: Sequence[Sample]) -> Lead | None:
    """Over `known` if it was run, and else over the baseline."""
    winner = next((sample for sample in group if sample.is_winner), None)
    rivals = sorted((sample for sample in group if not sample.is_winner), key=lambda sample: not sample.is_known)
    return Lead.of(winner, rivals[0]) if winner and rivals else None


def comparison_leads(samples: Sequence[Sample]) -> list[Lead]:
    """In each scenario, the lead over the best of the others. It is that of the best program, or else router."""
    samples = [sample for sample in samples if sample.delivery is not None]
    totals: dict[str, float] = {}
    for sample in [sample for sample in samples if _is_a_program(sample)] or samples:
        totals[sample.line] = totals.get(sample.line, 0.0) + (sample.delivery or 0.0)
    leads = []
    for group in by_scenario(samples).values():
        own = [sample for sample in group if totals and sample.line == max(totals, key=totals.__getitem__)]
        if own and (others := [sample for sample in group if sample is not own[0]]):
            leads.append(Lead.of(own[0], max(others, key=lambda sample: sample.delivery or 0.0)))
    return leads


def comparison_verdict(samples: Sequence[Sample]) -> str:
    leads = comparison_leads(samples)
    if len(leads) > 1:
        return _over_many(leads, "the best of the others")
    if not leads:
        return ""
    seeds = len(leads[0].router.values("delivery_prob"))
    return _against(leads[0], f"medians over {seeds} runs" if seeds > 1 else "one run")


def leads_table(leads: Sequence[Lead], name: str) -> Table:
    rows = [
        [
            lead.router.scenario,
            lead.standing,
            lead.rival.label,
            *(number(value, ".4f") for value in (lead.router.delivery, lead.rival.delivery, lead.router.ceiling)),
            number(lead.mean, "+.4f"),
            "" if lead.margin is None else interval(lead.mean - lead.margin, lead.mean + lead.margin, "+.4f"),
        ]
        for lead in leads
    ]
    headers = ["scenario", "it is", "against", "its delivery", "the rival's", "ceiling", "mean gain", "interval"]
    note = "Deliveries are medians. The interval is Student's t at 95%, of the gains on each seed. Level: it holds 0."
    return Table(name, f"Where {leads[0].router.line} leads", headers, rows, note, labels=3)


def _is_a_program(sample: Sample) -> bool:
    has_program = any(row["canonical"] for row in sample.rows.values())
    return has_program and not sample.is_known and not as_policy(sample.label)


def _against(lead: Lead, cases: str) -> str:
    router, rival = lead.router, lead.rival
    name = f"the {router.label}" if router.is_winner else router.label
    text = (
        f"On {router.scenario} ({cases}), {name} delivers {router.delivery:.1%} of the messages and {rival.label}"
        f" {rival.delivery:.1%}: {lead.in_words()}."
    )
    facts = [] if router.ceiling is None else [f"no router could deliver more than {router.ceiling:.1%}"]
    costs = [
        f"{ours / theirs:.2f} times the {word}"
        for column, word in (("overhead_ratio", "overhead"), ("latency_avg", "latency"))
        if (ours := router.median(column)) is not None and (theirs := rival.median(column))
    ]
    if costs:
        facts.insert(0, f"it has {' and '.join(costs)} of that rival")
    more = ", and ".join(facts)
    return f"{text} {more[0].upper()}{more[1:]}." if more else text


def _what_the_search_added(winner: Sample, group: Sequence[Sample], manifest: Manifest) -> str:
    assert manifest.config
    if manifest.outcome and manifest.outcome.unchanged_starter:
        return f"The winner is the starter {manifest.outcome.unchanged_starter}, so the search added nothing."
    if starter := next((sample for sample in group if sample.label.startswith(STARTER)), None):
        name = starter.label.removeprefix(STARTER)
        change = Lead.of(winner, starter).in_words()
        return f"Over its best starter, {name} ({starter.delivery:.1%}), the search made {change}."
    is_from_nothing = not (manifest.config.starters or manifest.config.start_from)
    return "The search started from no hand-written router." if is_from_nothing else ""


def _of_a_changed_router(lead: Lead, group: Sequence[Sample], manifest: Manifest) -> str:
    winner, original, by_label = lead.router, lead.rival, {sample.label: sample for sample in group}
    cases = manifest.tested_on(winner.scenario)
    if manifest.outcome and not manifest.outcome.winner.size:
        return (
            f"The search found no change that beats {original.label}, which delivers {original.delivery:.1%} of the"
            f" messages on {winner.scenario} ({cases})."
        )
    sentences = [
        _against(lead, cases),
        credit.if_it_does_not_relay(manifest.outcome, by_label),
        credit.division(lead, by_label),
        credit.against_flooding(lead, by_label),
    ]
    return " ".join(filter(None, sentences))


def _over_many(leads: Sequence[Lead], rival: str) -> str:
    places = {
        word: [lead.router.scenario for lead in leads if lead.standing == word] for word in ("ahead", "level", "behind")
    }
    text = f"Against {rival}, {leads[0].router.line} is ahead in {len(places['ahead'])} of {len(leads)} scenarios"
    for word in ("level", "behind"):
        text += f", {word} in {len(places[word])} ({listing(places[word], 3)})" if places[word] else ""
    worst, best = (pick(leads, key=lambda lead: lead.mean) for pick in (min, max))
    text += f". Its gain in delivery runs from {100 * worst.mean:+.1f} points ({worst.router.scenario})"
    text += f" to {100 * best.mean:+.1f} ({best.router.scenario})."
    if shares := [(lead.router.delivery or 0) / lead.router.ceiling for lead in leads if lead.router.ceiling]:
        text += f" It reaches {min(shares):.0%} to {max(shares):.0%} of the ceiling, which no router can exceed."
    return text
