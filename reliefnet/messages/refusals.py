"""Messages about requests that no plan can meet, and about plans that cannot be trusted."""

from reliefnet.messages.core import Template as _


class Infeasible:
    NO_ROUTE = _("No site that may be used has a route to {areas:list}. | {cure}")
    ADD_ROUTE = _("Add a distance from a site.")
    ADD_ROUTE_OR_REOPEN = _("Add a distance from a site or reopen a closed one.")
    RADIUS = _("A rescue radius of {km:,g} km does not reach every area: {causes:list3}. | {cure}")
    NEAREST = _("{area}'s nearest site is {km:,.6g} km away")
    WIDEN = _("Raise the radius to at least {km:,} km, or add a nearer site.")
    WIDEN_OR_REOPEN = _("""Raise the radius to at least {km:,} km, or add a nearer site or reopen a
        closed one.""")
    CAPACITY = _("""There is too little capacity. {causes:join} | Add capacity or sites there, widen
        the rescue radius, or lower the demand.""")
    GROUP_CAPACITY = _("""The need of {areas:list} is {need:quantity}, but the sites in reach
        ({sites:list}) hold at most {held:number}: {missing:number} too few.""")
    BUDGET = _("""A budget of {budget:number} {units.money_unit} is too small. The least that
        works is {least:least_money}: {purpose}. | Raise the budget to that.""")
    BASE = _("the base budget")
    BASE_BUDGET = _("the base budget of the {approach} approach (θ = 1)")
    BARE_BUDGET = _("the cost of having a site in reach of every area, before any stock")
    BELOW_BASE = _("Its base budget, {base:money}, is {missing:money} above this money.")
    NO_CURVE = _("There is no {approach} curve. {reason}")


class Unreachable:
    SAME_Z = _("it gives every area the same safety factor, and that can rise no further")
    MEAN_ONLY = _("it never buys beyond mean demand")
    BY_APPROACH = _("""This approach cannot reach a chance of {target:percent} at any budget:
        {cause}. Its best is {best:percent}. | Lower the target, or use the pooled approach, which
        can reach {ideal:percent}.""")
    TARGET = _("""No plan reaches a chance of {target:percent}: {cause}. With every site open and
        full, the best is {best:percent}. | {cure}""")
    AFTER_LOSS = _("""No plan reaches a chance of {target:percent} {loss}: {cause}. With every site
        open and full, the best is {best:percent}. | {cure}""")
    LOSS = _("""No plan can keep everyone supplied {loss}: {cause}. With every site open and full,
        the best is {best:percent}. | {cure}""")
    FULL = _("the sites that reach {areas:list} ({sites:list}) hold at most {held:quantity}")
    ONLY = _(
        "at {km:,g} km only {sites:list} reaches {areas:list}",
        "at {km:,g} km only {sites:list} reach {areas:list}",
    )
    ADD_CAPACITY = _("Lower the target, add capacity or sites there, or widen the rescue radius.")
    ADD_SITE = _("Add a site in reach.")
    WIDEN = _("Add a site in reach, or raise the rescue radius to at least {km:,.0f} km.")


class Request:
    NO_SUCH_SITE = _("There is no site “{name}”. | {cure}")
    NO_SUCH_REGION = _("There is no region “{name}”. | {cure}")
    UNPLACED_SITES = _("""Cutting off {region} needs to know which sites lie in it, but there is no
        region for {sites:list}. | Fill in the region column of facilities.""")
    PROTECTION = _("""Only the pooled approach can plan for a lost site or a cut-off region, since
        stock earmarked for one area cannot stand in elsewhere. | Choose the pooled approach.""")
    POOLED_AREAS = _("""This pooled plan has {n:,} areas; the limit is {limit:,}. | Merge small
        areas, or choose another approach.""")
    PAIRS = _("""This plan needs a variable for each of {n:,} site-area pairs. The limit is
        {limit:,}. | Shorten the rescue radius, or split the case into regions.""")
    POINTS = _("A curve cannot have {n} points. | Ask for 2 to {limit}.")
    NOT_OPEN = _("""This plan does not open {sites:list}, so there is nothing to lose there. |
        Choose among {open:list30}.""")
    NO_STOCK = _("""There is no stock to evaluate. | Give a table with the columns name and stock,
        or add a stock column to the case's facilities.""")
    BAD_STOCK = _("The stock at {sites:list} is negative or missing. | Give 0 or more.")
    TOO_MANY_SAVED = _("At most {limit} plans can be kept. | Remove one on the Compare page first.")
    NAME_LENGTH = _("Give the plan a name of 1 to {limit} characters.")
    NAME_TAKEN = _("Another plan is already kept as “{name}”. | Choose another name.")


class Solver:
    STOPPED = _("""The solver stopped with “{status}”. | Check that no cost, capacity or demand is
        millions of times larger than the others.""")
    OPTION = _("HiGHS refused the option {name}. | Install highspy 1.16.1 or later.")
    TOLERANCE = _("""The solver could not share out the stock within its tolerances. | Change the
        budget slightly, and check that no figure is millions of times larger than the others.""")
    BROKEN_RULES = _("""The solver's plan {rules:list}, so it was thrown away. | Change the budget
        slightly, and report this as a fault in reliefnet.""")


class Rule:
    BUDGET = _("exceeds the budget")
    CAPACITY = _("exceeds a capacity")
    NEGATIVE = _("has negative stock")
    STOCK_NOT_OPEN = _("stocks a site that is not open")
    LINK_NOT_OPEN = _("links a site that is not open")
    RADIUS = _("exceeds the rescue radius")
    UNLINKED_AREA = _("leaves an area without a site")
    NO_LINK = _("ships where there is no link")
    OVERDRAWN = _("ships more than a site holds")
    CLOSED = _("uses a closed site")
    MUST_OPEN = _("shuts a site that must stay open")


class Misfit:
    PLAN = _("{plan} does not fit its case: {reason}.")
    UNNAMED = _("The plan")
    UNREADABLE = _("it names a place that is not there, or a figure is unreadable")
    RULES = _("it breaks the budget, a capacity, the radius or another rule")
    COST = _("its cost is not that of its sites and stock")
    BUDGET = _("its budget is not the one in its settings")
    CHANCE = _("its stock does not give the chance it states")
    PROMISES = _("its stock does not give the promises it states")
    PROTECTION = _("its stock does not give the chance after a loss that it states")
