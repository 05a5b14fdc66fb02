"""The command `schema`."""

import click


@click.command()
def schema() -> None:
    """The JSON Schema of configs, for editors."""
    import json

    from bridgemin.cli.console import print_result
    from bridgemin.config.loading import json_schema

    print_result(json.dumps(json_schema(), indent=1) + "\n")
