"""Why a command or a study did not run as asked."""

from reliefnet.messages.core import Template as _


class Command:
    PORT_TAKEN = _("""Port {port} is in use or not allowed. | Give --port another number, such as
        8600.""")
    NEEDS_POOLED = _("Only the pooled approach can plan for a loss. | Add --approach pooled.")
    NO_FOLDER = _("There is nowhere to write the files. | Give a folder with --out DIR.")
    NO_MAP = _("""The case has no coordinates, so it has no map. | Add lat and lon to its areas and
        sites.""")
    NOT_A_PROJECT = _("Only a project file has kept plans. | Give one, or leave out --plan.")
    UNKNOWN_PLAN = _("The project keeps no plan “{name}”. | {cure}")
    NO_SAVED_PLANS = _("The project keeps no plan “{name}”. | Leave out --plan.")
    PROJECT_LEFT = _("{file} is left as it is, since it is the file that was read.")
    NO_PLAN_FOR_STOCK = _("There is no plan to set beside this stock. {reason}")
    WOULD_OVERWRITE = _("""{folder} holds the case itself, whose tables would be overwritten. | Give
        --out another folder.""")
    CANNOT_WRITE = _("""Cannot write {file}: {reason}. | Close the file if it is open, or give --out
        another folder.""")


class StudyRun:
    BUSY = _("A study is already running. | Wait for it, or cancel it.")
    NO_WORKERS = _("workers cannot be {n}. | It should be 1 or more.")
    CANCELLED = _("The study was cancelled. | Run it again to resume.")
    WORKER_DIED = _("""A worker process died, perhaps for lack of memory. | Run the study again to
        resume, with fewer workers if it happens again.""")
    CRASHED = _("The study failed with {error}. | The server's log has the details.")
    NO_CHECKPOINTS = _("""Cannot write to {folder}, so this run cannot be resumed. | Set
        XDG_CACHE_HOME to a folder that can be written to.""")
    INFEASIBLE = _("""{some:,} of {n:,} solves had no feasible plan, and the means leave those
        instances out.""")
    UNSOLVED = _("""{some:,} of {n:,} solves ended before the solver had a plan, and the means leave
        those instances out.""")
    TIME_LIMIT = _("""{some:,} of {n:,} solves hit the time limit, and the means include the best
        plan found by then.""")
