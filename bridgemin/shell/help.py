"""Help in sections: the commands by what they are for, and a command's options by what they are about."""

import click

from bridgemin.options import Dialect, ModelOptions

# The options in each section of the help. All others go in the section "Question", which comes first.
OPTION_SECTIONS = {
    "Model": {*ModelOptions.declared(), "guide_value", "like_value"},
    "Reading the file": {*Dialect.declared()},
    "Output": {"plot", "out", "form", "quiet", "remeasure", "--help"},
    "Workers": {"jobs", "scheduler", "resume"},
}


class Command(click.Command):
    """A command whose help lists its options in sections."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Question", *OPTION_SECTIONS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                own = {parameter.name, *parameter.opts}
                headings = (heading for heading, names in OPTION_SECTIONS.items() if names & own)
                sections[next(headings, "Question")].append(record)
        _write(sections, formatter)


class Group(click.Group):
    """A group whose help lists its commands under headings, in the order in which they were added."""

    headings: dict[str, list[click.Command]]

    def add_sections(self, headings: dict[str, list[click.Command]]) -> None:
        self.headings = headings
        for commands in headings.values():
            for command in commands:
                self.add_command(command)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        sections = {
            heading: [(f"{command.name:<{width}}", command.get_short_help_str(formatter.width)) for command in commands]
            for heading, commands in self.headings.items()
        }
        _write(sections, formatter)


def _write(sections: dict[str, list[tuple[str, str]]], formatter: click.HelpFormatter) -> None:
    for heading, records in sections.items():
        if records:
            with formatter.section(heading):
                formatter.write_dl(records)
