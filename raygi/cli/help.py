"""Lists a command's flags in groups."""

from typing import Any

from typer.core import TyperCommand

_GROUPS = {
    "Scenario": "--scenario --also --set --vary --run --defaults --seeds --fresh-traffic",
    "What to evolve": "--grammar --without --only --input --start-from --starters --objective --constraint --aim"
    " --parsimony",
    "Budget": "--evaluations --simulations --time-limit --generations --stall",
    "Search": "--algorithm --window --searches --islands --population",
    "Training and testing": "--test-scenario --train-seeds --validation-seeds --test-seeds --confirm",
    "Simulator": "--engine --one-home --java-option --heap --timeout --verify",
    "Where to run": "--workers --address --cluster --local",
}
_GROUP_OF = {flag: title for title, flags in _GROUPS.items() for flag in flags.split()}


class GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Arguments", "Options", *_GROUPS)}
        for parameter in self.get_params(ctx):
            name = parameter.opts[0]
            if record := parameter.get_help_record(ctx):
                sections[_GROUP_OF.get(name, "Options" if name.startswith("-") else "Arguments")].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
