"""Two to four plans side by side: the verdict, the figures and the settings that differ."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import pandas as pd

from reliefnet.analysis.compare import Entry
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.simulation.score import Score
from reliefnet.views.text.figures import FIGURES
from reliefnet.views.text.settings import conditions_phrase, setting_lines
from reliefnet.wording import listing, percent

NOT_APPLICABLE = "–"


def clearly_above(one: Score, other: Score) -> bool:
    """Whether one chance exceeds the other by more than the luck of the draws could explain."""
    return one.chance_interval[0] > other.chance_interval[1]


def promise(plan: Plan, figure: str, doubt: str = "(assumption not met)") -> str:
    """The area level or the guarantee, with a warning if it cannot be relied on."""
    if (share := getattr(plan, figure)) is None:
        return "none"
    return percent(share) + ("" if plan.assumption_holds else f"\N{NO-BREAK SPACE}{doubt}")


def verdict(entries: Mapping[str, Entry]) -> str:
    """Which plan is the safest and what it costs, for plans of one case."""
    ranked = dict(sorted(entries.items(), key=lambda item: -item[1].score.chance))
    score = next(iter(ranked.values())).score
    basis = score.basis + (" that they were designed on" if score.exhaustive else "")
    level = {name: e for name, e in ranked.items() if not clearly_above(score, e.score)}
    sentences = [_tie(level, basis) if len(level) > 1 else _lead(ranked, basis)]
    if score.exhaustive and not any(entry.retested for entry in entries.values()):
        held_out = (
            f"{percent(e.plan.cross_validated_chance)} for “{n}”" for n, e in ranked.items()
        )
        sentences.append(f"Cross-validated, it is {listing(held_out)}.")
    protected = [name for name, entry in entries.items() if entry.plan.settings.protected]
    if 0 < len(protected) < len(entries):
        sentences.append(f"That is with nothing lost: only {quoted(protected)} planned for a loss.")
    return " ".join(sentences)


def chance_range(shares: Sequence[float]) -> str:
    """As in "72.0%–72.4%", or one figure if they all read the same."""
    return "–".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))


def basis_sentence(entries: Mapping[str, Entry]) -> str:
    """On which draws plans of one case were tested, and which of them were made for others."""
    first, reference = next(iter(entries.items()))
    conditions = conditions_phrase(reference.plan)
    if not (again := [name for name, entry in entries.items() if entry.retested]):
        return f"All were tested on the same draws: {conditions}."
    sentences = [
        f"{quoted(again)} {'was' if len(again) == 1 else 'were'} made under other settings, and "
        f"tested again, unchanged, under those of “{first}”: {conditions}. Rows marked “as "
        "designed” hold only under each plan's own settings."
    ]
    sentences += [
        f"At that radius “{name}” does not reach {listing(entry.unreached)}."
        for name, entry in entries.items()
        if entry.unreached
    ]
    return " ".join(sentences)


def figures_table(entries: Mapping[str, Entry]) -> pd.DataFrame:
    """A row for each figure and a column for each plan, as text with units."""
    own = ", as designed" if any(entry.retested for entry in entries.values()) else ""
    label = {name: text for name, (text, _) in FIGURES.items()}
    rows: dict[str, Callable[[Entry], str | None]] = {
        label["chance"]: lambda e: _chance(e.score),
        f"Cross-validated chance{own}": lambda e: (
            percent(e.plan.cross_validated_chance) if e.score.exhaustive else None
        ),
        label["fill_rate"]: lambda e: percent(e.score.fill_rate, 2),
        f"{label['chance']}, as designed": lambda e: percent(e.plan.chance) if own else None,
        f"Chance after a loss{own}": lambda e: (
            e.plan.worst_loss and f"{percent(e.plan.protected_chance)} {e.plan.worst_loss}"
        ),
        label["area_level"] + own: lambda e: promise(e.plan, "area_level"),
        label["guarantee"] + own: lambda e: promise(e.plan, "guarantee"),
        "Cost": lambda e: e.plan.case.info.money(e.plan.cost),
        "Stock": lambda e: e.plan.case.info.quantity(e.plan.stock.sum()),
        "Open sites": lambda e: f"{e.plan.allocation.is_open.sum():,}",
    }
    cells = {name: {row: cell(e) for row, cell in rows.items()} for name, e in entries.items()}
    return pd.DataFrame(cells).dropna(how="all").fillna(NOT_APPLICABLE)


def differences_table(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The settings that are not the same for all the plans, and the data if that is not."""
    cases = list(dict.fromkeys(plan.case for plan in plans.values()))
    table = pd.DataFrame(
        {
            name: {
                "Data": f"{cases.index(plan.case) + 1}: {plan.case.info.title}",
                **setting_lines(plan),
            }
            for name, plan in plans.items()
        }
    ).fillna(NOT_APPLICABLE)
    return table[table.nunique(axis=1) > 1]


def plan_line(plan: Plan) -> str:
    """Enough about a plan to know it again in a list."""
    fitted = " on its design scenarios" if plan.score.exhaustive else ""
    return (
        f"{APPROACHES[plan.settings.approach].label}, {plan.case.info.money(plan.cost)}, "
        f"{plan.settings.radius_km:,g} km, chance {percent(plan.chance)}{fitted}"
    )


def quoted(names: Iterable[str]) -> str:
    return listing(f"“{name}”" for name in names)


def _chance(score: Score) -> str:
    if score.exhaustive:
        return f"{percent(score.chance)} (on the design scenarios)"
    low, high = score.chance_interval
    return f"{percent(score.chance)} ({percent(low)} to {percent(high)})"


def _tie(level: Mapping[str, Entry], basis: str) -> str:
    costs = {entry.plan.case.info.money(entry.plan.cost) for entry in level.values()}
    cheapest = min(level, key=lambda name: level[name].plan.cost)
    chances = chance_range([entry.score.chance for entry in level.values()])
    return (
        f"Nobody runs short in {chances} of {basis} with {quoted(level)}: there is no clear "
        "difference. "
        + ("They cost the same." if len(costs) == 1 else f"“{cheapest}” is cheapest.")
    )


def _lead(ranked: Mapping[str, Entry], basis: str) -> str:
    (name, best), (second_name, second) = list(ranked.items())[:2]
    extra = best.plan.cost - second.plan.cost
    price = f"{best.plan.case.info.money(abs(extra))} {'more' if extra > 0 else 'less'}"
    return (
        f"With “{name}”, nobody runs short in {percent(best.score.chance)} of {basis}, against "
        f"{percent(second.score.chance)} with “{second_name}”. It costs "
        f"{price if abs(extra) > 1e-6 * best.plan.cost else 'the same'}."
    )
