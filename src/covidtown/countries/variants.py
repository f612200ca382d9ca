"""The variants of SARS-CoV-2, against the original virus.

Unless a comment says otherwise, the values are those of Imperial College's model of England:
Perez-Guzman et al. (2023), Nature Communications 14, 4279. Efficacies are of an mRNA vaccine. Where
that model has no waned state, as after one dose, the efficacy wanes to that of two doses at most.
"""

from typing import Any

SOURCE = "After Perez-Guzman et al. (2023), Nature Communications 14"

VARIANTS: dict[str, dict[str, Any]] = {
    # The vaccine's own efficacy, in any-country, is that against Alpha.
    "alpha": {
        # In Europe's sequences its odds grew by about 6% a day, over a generation of 5.7 days.
        "transmissibility": 1.4,
        "severity": 1.55,  # Davies et al. (2021), Nature 593
        "immune_escape": 0.04,
    },
    "delta": {
        "transmissibility": 2.38,  # 1.7 times Alpha's
        "severity": 1.78,  # 1.15 times
        "immune_escape": 0.15,
        "efficacy.infection": [0.57, 0.85, 0.923],  # Pouwels et al. (2021), Nat Med 27
        "efficacy.waned_infection": [0.487, 0.487, 0.487],
        "efficacy.severe_illness": [0.89, 0.99, 0.987],
        "efficacy.waned_severe_illness": [0.89, 0.904, 0.904],
        "efficacy.transmission": [0.33, 0.4, 0.4],
        "efficacy.waned_transmission": [0.19, 0.19, 0.19],
    },
    "omicron": {
        "transmissibility": 2.81,  # 1.18 times Delta's
        "severity": 1.19,  # 0.67 times
        "immune_escape": 0.75,
        "efficacy.infection": [0.374, 0.598, 0.741],
        "efficacy.waned_infection": [0.0, 0.0, 0.002],
        "efficacy.severe_illness": [0.526, 0.973, 0.961],
        "efficacy.waned_severe_illness": [0.526, 0.555, 0.622],
        "efficacy.transmission": [0.2, 0.4, 0.4],
        "efficacy.waned_transmission": [0.0, 0.0, 0.002],
    },
}
