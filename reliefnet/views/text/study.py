"""What a run of one of the paper's experiments covered, and how close it came."""

from reliefnet.messages import tr, trn
from reliefnet.study.background import Job
from reliefnet.study.experiments import Reading
from reliefnet.study.results import Results


def reading_sentence(reading: Reading) -> str:
    return {
        ("fresh", "assigned"): tr("""In this reading each area's true mean is drawn afresh, so the
            forecast is wrong, and stock travels only on the plan's links."""),
        ("fresh", "reach"): tr("""In this reading each area's true mean is drawn afresh, so the
            forecast is wrong, and any open site in reach may help."""),
        ("forecast", "assigned"): tr("""In this reading each area's true mean is the forecast's own,
            and stock travels only on the plan's links."""),
        ("forecast", "reach"): tr("""In this reading each area's true mean is the forecast's own,
            and any open site in reach may help."""),
    }[reading]


def basis(results: Results) -> str:
    """As in "100 instances with 10,000 simulated disasters each"."""
    each = trn("{n:,} simulated disaster", "{n:,} simulated disasters", n=results.study.samples)
    n = results.study.instances
    return trn(
        "{n:,} instance with {each} each", "{n:,} instances with {each} each", n=n, each=each
    )


def verdict(results: Results, reading: Reading) -> str:
    """How far the simulated chance is from the paper's, in one sentence."""
    rows = results.under(reading)
    gaps = 100 * (rows["chance"] - rows["published_chance"]).dropna()
    if gaps.empty:
        return tr("No plan was found, so there is nothing to compare with the paper.")
    return tr(
        """Our simulated chance is {mean:.1f} points from the paper's on average and {most:.1f} at
        most, and higher in {higher} of {n} rows.""",
        mean=gaps.abs().mean(),
        most=gaps.abs().max(),
        higher=(gaps > 0).sum(),
        n=len(gaps),
    )


def progress_sentence(job: Job) -> str:
    counts = {"table": job.study.experiment.number, "done": job.done, "n": job.study.instances}
    if job.cancel.is_set():
        state = tr("Stopping Table {table}: {done} of {n} instances done.", **counts)
    else:
        state = tr("Running Table {table}: {done} of {n} instances done.", **counts)
    return f"{state} {tr('You can use the other pages meanwhile.')}"
