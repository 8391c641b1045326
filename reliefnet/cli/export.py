"""`reliefnet export`"""

import argparse
from pathlib import Path

from reliefnet.case.load import SHIPPED
from reliefnet.case.schema.limits import refuse_large_file
from reliefnet.cli.options import add_case_options, read_case
from reliefnet.cli.output import print_json, warn, write_files
from reliefnet.design.solve import solve
from reliefnet.errors import InputError
from reliefnet.messages.common import suggestion
from reliefnet.settings import Settings
from reliefnet.views.exports.formats import FORMATS, NO_MAP, Export
from reliefnet.views.exports.project import (
    PROJECT_FILE,
    Project,
    is_project,
    open_project,
    save_project,
)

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
        choices=[*FORMATS, _PROJECT],
        help="What to write. Repeat it for more than one. Default: all that the case allows.",
    )
    parser.add_argument("--plan", metavar="NAME", help="A plan that is kept in the project file.")
    parser.add_argument("--region", metavar="NAME", help="Show only this region on the maps.")


def run(arguments: argparse.Namespace) -> None:
    if arguments.out is None:
        raise InputError("There is nowhere to write the files. Give a folder with --out DIR.")
    project, name = _chosen(arguments)
    network = project.case.network
    network.in_regions(network.areas, filter(None, [arguments.region]))
    wanted = arguments.format or [*FORMATS, _PROJECT]
    formats = {key: FORMATS[key] for key in wanted if key != _PROJECT}
    if not network.has_map and any(form.needs_map for form in formats.values()):
        if arguments.format:
            raise InputError(NO_MAP)
        warn([NO_MAP])
        formats = {key: form for key, form in formats.items() if not form.needs_map}

    plan = project.plan or solve(project.case, project.settings)
    warn(plan.defaults + plan.warnings)
    export, files = Export(plan, name, arguments.region), dict[str, bytes]()
    for form in formats.values():
        made = form.make(export)
        files |= made if isinstance(made, dict) else {form.file: made}
    if "png" in formats:
        from reliefnet.views.exports.fonts import plan_fonts

        warn(filter(None, [plan_fonts(plan, export.title).note]))
    source = Path(arguments.case).expanduser().resolve()
    if _PROJECT in wanted and (arguments.out / PROJECT_FILE).resolve() == source:
        warn([f"{PROJECT_FILE} is left as it is, since it is the file that was read."])
    elif _PROJECT in wanted:
        files[PROJECT_FILE] = save_project(Project(plan.case, plan.settings, plan, project.kept))
    write_files(arguments.out, files, arguments.case)
    if arguments.json:
        print_json({**plan.to_dict(), "files": list(files)})
    else:
        print(plan.summary())


def _chosen(arguments: argparse.Namespace) -> tuple[Project, str]:
    """What to export, with its plan if that need not be solved, and the plan's name."""
    project, name = _project_at(arguments.case), arguments.plan or ""
    if project is None:
        if name:
            raise InputError("Only a project file has kept plans. Give one, or leave out --plan.")
        return Project(*read_case(arguments)), ""
    if name:
        if name not in project.kept:
            cure = suggestion(name, project.kept) if project.kept else "Leave out --plan."
            raise InputError(f"The project keeps no plan “{name}”. {cure}")
        plan = project.kept[name]
        project = Project(plan.case, plan.settings, plan, project.kept)
    given = {key: getattr(arguments, key) for key in Settings.model_fields}
    settings = project.settings.replace(**{k: v for k, v in given.items() if v is not None})
    if settings != project.settings:
        return Project(project.case, settings, None, project.kept), ""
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
