"""Messages about plans: the answer, its caveats, and what stood in for missing data."""

from reliefnet.messages.core import Template as _


class Answer:
    PLAN = _(
        "Open {n:,} site with {stock:quantity}, for {cost:money}: {verdict}.",
        "Open {n:,} sites with {stock:quantity}, for {cost:money}: {verdict}.",
    )
    PROTECTED = _("{answer} The chance is {chance:percent} {loss}.")
    STOCK = _("With {stock:quantity}, {verdict}, and the fill rate is {fill_rate:percent2}.")
    ALWAYS_SHORT = _("someone runs short in all of {basis}")
    NEVER_SHORT = _("nobody runs short in any of {basis}")
    SOMETIMES_SHORT = _("nobody runs short in {chance:percent} of {basis}")


class Basis:
    DRAWS = _("{n:,} simulated disaster", "{n:,} simulated disasters")
    SCENARIOS = _("the {n:,} scenario", "the {n:,} scenarios")
    WEIGHTED = _("the {n:,} probability-weighted scenarios")
    IN_SAMPLE = _("{basis} that it was designed on")
    CROSS_VALIDATED = _("{basis} that it was designed on ({chance:percent} when cross-validated)")


class Loss:
    NOTHING = _("with nothing lost")
    SITE = _("after losing {site}")
    REGION = _("with {region} cut off")


class Mishap:
    NONE = _("nothing lost")
    DEMAND = _("demand {change:+.0%} everywhere")
    DEMAND_IN = _("demand {change:+.0%} in {region}")
    LOST = _("{sites:list} lost")
    FAILURES = _("each site lost with a chance of {percent:g}%")
    CUT_OFF = _("{regions:list} cut off")
    SLOW_ROADS = _("roads at {speed:.0%} of normal speed")


class Group:
    ANY_SITE = _("any site")
    ANY_AREA = _("any area")
    ALL_AREAS = _("all areas together")
    REGION = _("all of {region}")
    NO_SITE = _("no stocked site")


class Default:
    SITE_FIGURE = _("No {column} is given for {sites:list}: it is taken as {value:g}.")
    CAPACITY = _("No capacity is given for {sites:list}: it is taken as unlimited.")
    DISTANCES = _("""No distances are given: roads are taken as {detour:g} × the straight line, even
        across water.""")
    PROBABILITY = _("No probability is given: every scenario is taken as equally likely.")
    PROBABILITY_SUM = _("The probabilities sum to {total:g}: they are scaled to 1.")
    SD_FROM_RANGE = _("No sd is given for {areas:list}: it is taken from the range.")
    SD = _("No sd is given for {areas:list}: it is taken as {share:.0%} of the mean.")
    RANGE = _("No range is given for {areas:list}: it is taken as the mean ± {sds:.3g} sd.")


class Caveat:
    NO_EFFECT = _("Demand comes from the case's scenarios, so {settings:list} had no effect.")
    MEAN_MOVED = _("""A {shape} shape cannot have both the given mean and the given range for
        {areas:list}: the range was kept and the mean moved.""")
    WIDE_SPREAD = _("""The spread exceeds the mean for {areas:list}. Draws below 0 count as 0, so
        simulated demand there averages more than the mean; lognormal avoids this.""")
    TIME_LIMIT = _("""The search stopped at its time limit of {seconds:g} s, so this plan may not be
        the best. Raise the time limit to search on.""")
    TIME_LIMIT_GAP = _("""The search stopped at its time limit of {seconds:g} s, so this plan may
        not be the best. It is within {gap:percent2} of the best. Raise the time limit to search
        on.""")
    ASSUMPTION = _("""The {approach} approach assumes that each area's demand is {assumption}, but
        the demand tested here is {shape}. Its area level and guarantee may not hold: go by the
        simulated chance.""")
    TABLE = _("a table of scenarios")
    SCANT = _("""This budget buys only {share:percent0} of mean demand: when demand is this
        uncertain, the base budget that θ multiplies is small. Raise θ, or give the budget as money
        or a target chance.""")
    UNSPENT = _("{amount:money} is left unspent: {reason}.")
    NOT_VALIDATED = _("""The chance is measured on the very scenarios that the plan was designed on,
        so it flatters the plan. It could not be cross-validated: with some scenarios left out,
        there was no plan for these settings.""")
    VALIDATION_HURRIED = _("""Cross-validation ran out of time, so the cross-validated chance rests
        on unfinished plans and may be wrong. Raise the time limit.""")
    LOSS_IN_SAMPLE = _("""The chance after a loss is measured on the scenarios that the plan was
        designed on. Only the chance with nothing lost is cross-validated.""")
    FEW_DRAWS = _("""With only {basis}, the true chance may lie anywhere from {low:percent} to
        {high:percent}. Simulate 10,000 before acting.""")
    SHARING = _("A pooled plan assigns every link it may use, so the sharing rule has no effect.")
    FREE_STOCK = _("Stock costs nothing and has no limit here, so z stops at {z:g}.")
    LUCKY = _("""This plan costs less than any that truly reaches the target, so its simulated
        chance is partly luck. Simulate more disasters.""")


class Unspent:
    NO_GAIN = _("more stock would not raise the chance, or the sites that need it are full")
    MEAN_ONLY = _("this approach buys no more than mean demand, as far as capacity allows")
    NO_ROOM = _("a higher safety factor needs room that this money cannot open")
    NO_SPREAD = _("demand has no spread, so no reserve is needed")


class Today:
    CLOSED = _("The stock at {names:list} was not counted: a closed site is never used.")
    OVERFULL = _("The stock at {names:list} exceeds the site's capacity. All of it was counted.")
    UNREACHED = _("No stock is within the rescue radius of {names:list}.")
    NO_LINKS = _("""Given stock comes with no links, so every site may help any area within the
        radius, and link costs are left out.""")
    LOWER_CHANCE = _("This plan's chance is lower than today's {chance:percent}.")
    LOWER_FILL_RATE = _("""This plan meets less of the demand than today's stock does: a fill rate
        of {plan:percent2} against {today:percent2}. It is designed to meet whole disasters, and
        gives nothing for meeting part of one.""")


class Label:
    UNIFORM = _("Uniform")
    NORMAL = _("Normal")
    HOEFFDING = _("Hoeffding")
    CHEBYSHEV = _("Chebyshev")
    DETERMINISTIC = _("Deterministic")
    POOLED = _("Pooled")


class Description:
    UNIFORM = _("Earmarks stock for each area, taking any demand in its range as equally likely.")
    NORMAL = _("Earmarks stock for each area, taking its demand to follow a bell curve.")
    HOEFFDING = _("Earmarks stock for each area, trusting only its mean and its range.")
    CHEBYSHEV = _("Earmarks stock for each area, trusting only its mean and its spread.")
    DETERMINISTIC = _("Buys for mean demand and keeps no reserve.")
    POOLED = _("Keeps a shared reserve, and sends it wherever the need turns out to be.")


class Assumption:
    UNIFORM = _("spread evenly over its range")
    NORMAL = _("normal")
    HOEFFDING = _("never outside its range")
    CHEBYSHEV = _("of the given mean and spread")
