"""What each figure of a plan is called, and what it means, wherever it is shown."""

FIGURES = {
    "chance": (
        "Simulated chance",
        "How often no area at all runs short, when the plan is tested against many demands.",
    ),
    "fill_rate": ("Fill rate", "The share of all demand that is met, on average."),
    "area_level": (
        "Area level",
        "The promise for each single area on its own, if the approach's assumption holds.",
    ),
    "guarantee": (
        "Guarantee",
        "The cautious promise for all areas at once, if the approach's assumption holds.",
    ),
}
