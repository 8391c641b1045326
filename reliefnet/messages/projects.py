"""Why a project file or a link cannot be opened."""

from reliefnet.messages.core import Template as _


class ProjectFile:
    NO_INDEX = _("""{name} is not a project file: it has no {index}. | Choose a file that was saved
        on the Share page. A case's tables are opened on the Data page.""")
    NOT_A_ZIP = _("""{name} is damaged, or is not a project file. | Use another copy, or save the
        project again.""")
    UNREADABLE = _("""{name} is damaged: part of it cannot be read. | Use another copy, or save the
        project again.""")
    EDITED = _("""{name} is damaged or was edited. {reason} | Use another copy, or save the project
        again.""")
    NEWER = _("""{name} was saved by a newer reliefnet, in format {format:d}. This one ({version})
        reads up to format {known}. | Update reliefnet to open it.""")
    PART_CHANGED = _("{path} is not as it was saved.")
    PART_MISSING = _("{path} is missing.")
    OTHER_SETTINGS = _("The current plan was not made with the saved settings.")


class Link:
    UNKNOWN_CASE = _("This link is damaged: there is no case “{key}”. | {cure}")
    BAD_SETTINGS = _("The settings in this link are damaged. {reason}")
    OWN_DATA = _("""This link was made with someone's own data, and a link carries only the
        settings. | Open the project file on the Share page, or upload the data again, to see that
        plan.""")
