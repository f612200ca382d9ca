"""`covidtown scenarios`"""


def scenarios() -> None:
    """List the preset scenarios."""
    from covidtown.scenario.sources import describe_presets

    presets = describe_presets()
    width = max(map(len, presets))
    for name, description in presets.items():
        print(f"{name:<{width}}  {description}")
