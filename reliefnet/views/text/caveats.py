"""Sort a plan's warnings by severity for display."""

from reliefnet.design.plan import Plan
from reliefnet.messages import Caveat, Message, Remark

# Real forecasts are never as exact as this coefficient of variation.
_NARROW_SPREAD = 0.05
# These come first, in this order. Any other follows, but money left over comes last.
_GRAVEST = (
    Caveat.SCANT,
    Caveat.TIME_LIMIT,
    Caveat.TIME_LIMIT_GAP,
    Caveat.LEFT_OUT,
    Caveat.OUT_OF_REACH,
    Caveat.SAFER_FOR_LESS,
    Caveat.NOT_VALIDATED,
    Caveat.VALIDATION_HURRIED,
    Caveat.FEW_DRAWS,
)
_RANKS = {template.code: rank for rank, template in enumerate(_GRAVEST)}
_RANKS[Caveat.UNSPENT.code] = _RANKS[Caveat.UNPLACED.code] = len(_GRAVEST) + 1


def ranked_caveats(plan: Plan) -> list[Message]:
    """Doubts about the data, and then the notes known so far."""
    notes = [*filter(None, [narrow_spread(plan)]), *plan.notes, *plan.known_review.notes]
    notes.sort(key=lambda note: _RANKS.get(note.code, len(_GRAVEST)))
    return list(dict.fromkeys([*plan.case.doubts, *notes]))


def narrow_spread(plan: Plan) -> Message | None:
    demand = plan.problem.demand
    spread = demand.sd.sum() / (demand.mean.sum() or 1)
    narrow = demand.scenarios is None and 0 < spread < _NARROW_SPREAD
    return Remark.NARROW_SPREAD(cv=spread) if narrow else None
