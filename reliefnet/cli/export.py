"""`reliefnet export`: write a plan's briefing, maps, tables and project file."""

import argparse
from pathlib import Path

from reliefnet.case.schema.limits import refuse_large_file
from reliefnet.cli.options import add_case_options, read_case, take_case
from reliefnet.cli.output import print_json, warn, write_files
from reliefnet.design.solve import solve
from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.messages import Command
from reliefnet.messages.values import suggestion
from reliefnet.project.project import (
    PROJECT_FILE,
    Project,
    is_project,
    open_project,
    save_project,
)
from reliefnet.settings import Settings
from reliefnet.views.exports.formats import Export, formats

_PROJECT = "project"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "CASE may also be a project file. Its plan is then exported as it was saved, unless an "
        "option changes a setting."
    )
    add_case_options(parser)
    parser.add_argument(
        "--format",
        action="append",
        choices=[*formats(), _PROJECT],
        help="What to write. Repeat it for more than one. Default: all that the case allows.",
    )
    parser.add_argument("--plan", metavar="NAME", help="A plan that is kept in the project file.")
    parser.add_argument("--region", metavar="NAME", help="Show only this region on the maps.")
    text = "Add what to buy with this much plain currency, on top of today's stock."
    parser.add_argument("--spend", type=float, metavar="MONEY", help=text)


def run(arguments: argparse.Namespace) -> None:
    if arguments.out is None:
        raise InputError(Command.NO_FOLDER())
    project, name = _project_to_export(arguments)
    network = project.case.network
    network.in_regions(network.areas, filter(None, [arguments.region]))
    wanted = arguments.format or [*formats(), _PROJECT]
    forms = {key: formats()[key] for key in wanted if key != _PROJECT}
    if not network.has_map and any(form.needs_map for form in forms.values()):
        if arguments.format:
            raise InputError(Command.NO_MAP())
        warn([Command.NO_MAP()])
        forms = {key: form for key, form in forms.items() if not form.needs_map}

    plan = project.plan or solve(project.case, project.settings)
    warn(plan.defaults + plan.warnings)
    export, files = Export(plan, name, arguments.region, arguments.spend), dict[str, bytes]()
    if "png" in forms and not arguments.format:  # asked for by name, it is an error
        from reliefnet.views.exports.fonts import plan_fonts

        if refusal := plan_fonts(plan, export.title).refusal:
            warn([refusal])
            del forms["png"]
    for form in forms.values():
        made = form.make(export)
        files |= made if isinstance(made, dict) else {form.file: made}
    source = Path(arguments.case).expanduser().resolve()
    if _PROJECT in wanted and (arguments.out / PROJECT_FILE).resolve() == source:
        warn([Command.PROJECT_LEFT(file=PROJECT_FILE)])
    elif _PROJECT in wanted:
        kept = project.kept_plans
        files[PROJECT_FILE] = save_project(Project(plan.case, plan.settings, plan, kept))
    write_files(arguments.out, files, arguments.case)
    if arguments.json:
        print_json({**plan.to_dict(), "files": list(files)})
    else:
        print(plan.summary())


def _project_to_export(arguments: argparse.Namespace) -> tuple[Project, str]:
    """What to export, with its plan if that need not be solved, and the plan's name."""
    project, name = _project_at(arguments.case), arguments.plan or ""
    if project is None:
        if name:
            raise InputError(Command.NOT_A_PROJECT())
        return Project(*read_case(arguments)), ""
    kept = project.kept_plans
    if name:
        if not kept:
            raise InputError(Command.NO_SAVED_PLANS(name=name))
        if (plan := kept.get(name)) is None:
            raise InputError(Command.UNKNOWN_PLAN(name=name, cure=suggestion(name, kept)))
        project = Project(plan.case, plan.settings, plan, kept)
    take_case(arguments, project.case)
    given = {key: getattr(arguments, key) for key in Settings.model_fields}
    settings = project.settings.replace(**{k: v for k, v in given.items() if v is not None})
    if settings != project.settings:
        return Project(project.case, settings, None, kept), ""
    return project, name


def _project_at(source: str) -> Project | None:
    path = Path(source).expanduser()
    if source in SHIPPED or path.suffix.lower() != ".zip" or not path.is_file():
        return None
    try:
        refuse_large_file(path.name, path.stat().st_size)
        data = path.read_bytes()
    except OSError:  # reading it as a case says what is wrong
        return None
    named_so = path.name.endswith(PROJECT_FILE.removeprefix(_PROJECT))
    return open_project(path.name, data) if named_so or is_project(path.name, data) else None
