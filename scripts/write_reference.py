"""Writes docs/reference.md from the code itself. Run it with `make docs`."""

import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path

import typer

from covidtown import Scenario, load_scenario
from covidtown.cli import app
from covidtown.ensemble.limits import MAX_RUNS
from covidtown.ensemble.sweeps import MAX_SCENARIOS
from covidtown.scenario import keys
from covidtown.scenario.fields import MAX_DAYS, MAX_POPULATION
from covidtown.scenario.policies import Policy, Trigger
from covidtown.scenario.showing import spell
from covidtown.scenario.sources import FORMAT_VERSION, describe_presets
from covidtown.scenario.virus_keys import MAX_VARIANTS
from covidtown.simulation import columns
from covidtown.simulation.limits import MAX_SEED, MAX_WORKERS

REFERENCE = Path(__file__).parents[1] / "docs" / "reference.md"

INTRODUCTION = """\
# Reference

Commands, presets, scenario keys and result columns. `make docs` writes this page from the code.

## Commands

Results go to standard output; progress and warnings go to standard error. The exit status is 0 on
success, 2 for bad input, 130 on Ctrl-C and 143 on SIGTERM.
"""

LIMITS = f"""\
## Limits

A call past one of these limits, or past the machine's free memory, is refused before any work.

| of | at most |
|---|---|
| `town.population` | {MAX_POPULATION:,} |
| `days` | {MAX_DAYS:,} |
| runs of each scenario | {MAX_RUNS:,} |
| scenarios in a sweep | {MAX_SCENARIOS:,} |
| variants | {MAX_VARIANTS} |
| seed | {MAX_SEED:,} |
| workers | {MAX_WORKERS:,} |

## Cache

The compiled model, the report's chart library and the RKI's files are kept in the user's cache
folder, or in the folder that the environment variable `COVIDTOWN_CACHE_DIR` names. Without a home
folder they go to a private temporary one. The cache may be deleted at any time.
"""

FILES = f"""\
## Scenario files

A scenario file is TOML of up to 1 MB, in UTF-8, UTF-16 or cp1252, and the scenario is named after
it. Its keys are laid over those it extends: tables merge, and values and lists are replaced.
`"none"` takes back an optional key, such as an inherited `end`. Two keys describe the file itself:

| key | meaning |
|---|---|
| `extends` | A preset, or a file relative to this one. Without it, Germany with no policy |
| `format_version` | Optional; it is {FORMAT_VERSION}. A file of a newer version is refused |

Two more stand for other keys, which a loaded scenario has in their place:

| key | meaning |
|---|---|
| `end` | The last day, in place of `days`. Of the two, the one set later holds |
| `policies_of` | A country whose recorded measures replace the inherited. Doses and relief stay |

`--set` and the overrides of `load_scenario` reach every key below by its dotted name. A list's
items count from 0, as in `disease.critical.16`. The defaults are Germany's figures, and
[defaults.toml](../src/covidtown/scenario/defaults.toml) gives their sources.
"""


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join(["| " + " | ".join(header) + " |", "|---" * len(header) + "|", *lines]) + "\n"


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        yield f"### `covidtown {name}`\n\n{' '.join(command.help.split())}\n"
        rows = []
        for option in command.params:
            value = option.metavar
            spelled = f"{option.opts[0]} {value}" if option.opts[0].startswith("-") else value
            spelled = option.opts[0] if getattr(option, "is_flag", False) else spelled
            spelled += "..." if option.nargs == -1 else ""
            default = (
                "" if option.default is None or option.default is False else f"`{option.default}`"
            )
            rows.append([f"`{spelled}`", option.help, default])
        if rows:
            yield table(["argument", "meaning", "default"], rows)


def allowed(field, schema: dict) -> str:
    if choices := keys.choices_of(field.annotation):
        return ", ".join(f"`{choice}`" for choice in choices)
    number = schema.get("items") or schema.get("anyOf", [schema])[0]
    number = number.get("oneOf", [number])[0]
    words = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
    limits = [f"{sign} {number[word]:,.12g}" for word, sign in words.items() if word in number]
    return ", ".join(["whole", *limits] if number.get("type") == "integer" else limits)


def default(germany: Scenario, path: keys.KeyPath, field) -> str:
    if keys.ANY_NAME in path:
        return "" if field.is_required() or field.default is None else f"`{spell(field.default)}`"
    value = germany
    for name in path:
        value = getattr(value, name, None)
    return "" if value is None else f"`{spell(value)}`"


def section(germany: Scenario, path: keys.KeyPath, model, omit=()) -> Iterator[str]:
    """What a section is for, and its keys."""
    if path:
        yield inspect.cleandoc(model.__doc__) + "\n"
    schemas = model.model_json_schema()["properties"]
    rows = [
        [
            f"`{name}`",
            field.description,
            keys.unit_of(field),
            allowed(field, schemas[name]),
            default(germany, (*path, name), field),
        ]
        for name, field in keys.plain_keys(model).items()
        if name not in omit
    ]
    if rows:
        yield table(["key", "meaning", "unit", "allowed", "default"], rows)


def scenario_keys() -> Iterator[str]:
    germany = load_scenario("no-policy")
    for path, model in keys.sections(Scenario):
        if path[:1] != ("policies",):
            yield f"### `[{keys.dotted(path)}]`\n" if path else "### Top level\n"
            yield from section(germany, path, model, omit=() if path else ("name",))
    yield from policy_keys(germany)


def policy_keys(germany: Scenario) -> Iterator[str]:
    """The common keys once, and then what each type adds."""
    path = ("policies", keys.ANY_NAME)
    for own_path, model in ((path, Policy), ((*path, "trigger"), Trigger)):
        yield f"### `[{keys.dotted(own_path)}]`\n"
        yield from section(germany, own_path, model)
    for model in keys.models_of(keys.entry_of(Scenario.model_fields["policies"].annotation)):
        types = [f"`{name}`" for name in keys.choices_of(model.model_fields["type"].annotation)]
        if len(types) == 1:
            yield f"### Policies of type {types[0]}\n"
        else:
            yield f"### Policies with no further keys\n\nTypes: {', '.join(types)}.\n"
        yield from section(germany, path, model, omit=Policy.model_fields)


def result_columns() -> Iterator[str]:
    tables = {
        **{f"Results.{name}": each for name, each in columns.STORED_TABLES.items()},
        "Simulation.people": columns.PEOPLE_COLUMNS,
        "Simulation.infections": columns.INFECTION_COLUMNS,
    }
    for title, described in tables.items():
        yield f"### `{title}`\n"
        rows = ([f"`{name}`", column.meaning, column.unit] for name, column in described.items())
        yield table(["column", "meaning", "unit"], rows)


def reference() -> str:
    presets = ([f"`{name}`", text] for name, text in describe_presets().items())
    return "\n".join(
        [
            INTRODUCTION,
            *commands(),
            LIMITS,
            "## Presets\n",
            table(["preset", "is"], presets),
            FILES,
            *scenario_keys(),
            "## Columns\n",
            *result_columns(),
        ]
    )


if __name__ == "__main__":
    REFERENCE.write_text(reference(), encoding="utf-8")
