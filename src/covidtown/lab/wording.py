"""Puts messages that were written for the command line in terms of the page's controls."""

import re

_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_KEY_TO_SET = re.compile(r"\b[Ss]et ([a-z_]+\.[\w.]+|[a-z_]+=)")
_REWORDED = {
    r" \(override\)": "",
    r'set \S+\.trigger="none"$': 'choose "on every day" under its bar',
    r"Use a larger town\.": "Choose more agents under Town size, runs and scale.",
    r"A what-if needs extends in its file.*": "A what-if must start from the same preset.",
    r"The policies of [^.]+ stand in for those of [^.]+\.": (
        r"\g<0> Upload the Oxford tracker under A city or region for its own."
    ),
    r" or with --life-year-value": "",
    r"The slider starts near": "Until then, the dashed line stands near",
    r"Run again with --who-pays to see": "These runs did not record",
}


def for_the_page(text: str) -> str:
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    if _KEY_TO_SET.search(text):
        text = f"{text.rstrip('.')}. To set such a key, download the scenario and edit it."
    return text


def with_labels(text: str, **labels: str) -> str:
    """A file reader's message. Each flag has a control that is named after it, or as given."""
    return _FLAG.sub(lambda flag: f"“{labels.get(flag[1]) or label_of(flag[1])}”", text)


def label_of(option: str) -> str:
    return re.sub("[-_]", " ", option).capitalize().replace("Icu", "ICU")
