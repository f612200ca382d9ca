"""Puts messages that were written for the command line in terms of the page's controls."""

import re

_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_REWORDED = {
    r" \(override\)": "",
    r'set \S+\.trigger="none"$': 'choose "on every day" under its bar',
    r"A what-if needs extends in its file.*": "A what-if must start from the same preset.",
    r" or with --life-year-value": "",
    r" The option --qaly changes.*": "",
    r"; --school-year-value changes that": "",
    r"With --life-year-value,": "Once a life-year has a value,",
    r"The slider starts near": "Until then, the dashed line stands near",
    r"Run again with --who-pays to see": "These runs did not record",
    # Any other key that is to be set, up to the end of its sentence
    r"(\b[Ss]et [a-z_]+[.=]\w.*?)(\.(?= [A-Z]|$)|$)": (
        r"\1. That takes a scenario's file, as the page has no control for it."
    ),
}


def for_the_page(text: str) -> str:
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    return text


def with_labels(text: str, **labels: str) -> str:
    """A file reader's message. Each flag has a control that is named after it, or as given."""
    return _FLAG.sub(lambda flag: f"“{labels.get(flag[1]) or label_of(flag[1])}”", text)


def label_of(option: str) -> str:
    return re.sub("[-_]", " ", option).capitalize().replace("Icu", "ICU")
