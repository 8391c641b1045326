"""Two to four plans side by side: the verdict, the figures and the settings that differ."""

from collections.abc import Callable, Mapping

import pandas as pd

from reliefnet.analysis.compare import Entry
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.simulation.score import Score
from reliefnet.views.setting_words import conditions_phrase, setting_lines
from reliefnet.views.tables import FIGURES
from reliefnet.wording import listing, percent

NOT_APPLICABLE = "–"


def clearly_above(one: Score, other: Score) -> bool:
    """Whether one chance exceeds the other by more than the luck of the draws could explain."""
    return one.chance_interval[0] > other.chance_interval[1]


def promise(plan: Plan, figure: str) -> str:
    """The area level or the guarantee, with a warning if it cannot be relied on."""
    if (share := getattr(plan, figure)) is None:
        return "none"
    return percent(share) + ("" if plan.assumption_holds else " (assumption not met)")


def verdict(entries: Mapping[str, Entry]) -> str:
    """Which plan is the safest and what it costs, for plans of one case."""
    ranked = sorted(entries.items(), key=lambda item: (-item[1].score.chance, item[1].plan.cost))
    (name, best), (second_name, second) = ranked[:2]
    money, chance = best.plan.case.info.money, percent(best.score.chance)
    basis = best.score.basis + (" that they were designed on" if best.score.exhaustive else "")
    level = {n: e for n, e in ranked if not clearly_above(best.score, e.score)}
    if len(level) > 1:
        low = percent(min(entry.score.chance for entry in level.values()))
        costs = {money(entry.plan.cost) for entry in level.values()}
        cheapest = min(level, key=lambda n: level[n].plan.cost)
        return (
            f"{quoted(level)} cannot be told apart: nobody runs short in "
            f"{chance if low == chance else f'{low} to {chance}'} of {basis}. "
            + ("They cost the same." if len(costs) == 1 else f"“{cheapest}” costs the least.")
        )
    extra = best.plan.cost - second.plan.cost
    price = f"{money(abs(extra))} {'more' if extra > 0 else 'less'}"
    if abs(extra) <= 1e-6 * best.plan.cost:
        price = "the same"
    sentence = (
        f"With “{name}”, nobody runs short in {chance} of {basis}, against "
        f"{percent(second.score.chance)} with “{second_name}”. It costs {price}."
    )
    if best.score.exhaustive and not (best.retested or second.retested):
        held_out = (percent(entry.plan.cross_validated_chance) for entry in (best, second))
        sentence += f" Cross-validated, it is {' against '.join(held_out)}."
    return sentence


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
        "Open sites": lambda e: f"{e.plan.layout.is_open.sum():,}",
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


def quoted(names: Mapping[str, object] | list[str]) -> str:
    return listing(f"“{name}”" for name in names)


def _chance(score: Score) -> str:
    if score.exhaustive:
        return f"{percent(score.chance)} (on the design scenarios)"
    low, high = score.chance_interval
    return f"{percent(score.chance)} ({percent(low)} to {percent(high)})"
