"""Finding a message in output by its code, so that tests outlast a change of wording."""

import re
from string import Formatter

from reliefnet.messages import message_id


def times_shown(text, template, **values):
    """How often the English `text` holds the message. Fields not in `values` match anything."""

    def pattern(form):
        pieces = Formatter().parse(message_id(form).replace(" | ", " "))
        return "".join(re.escape(words) + field(name) for words, name, _, _ in pieces)

    def field(name):
        return "" if name is None else re.escape(str(values[name])) if name in values else ".+?"

    return len(re.findall("|".join(map(pattern, template.forms)), text))


def shows(text, template, **values):
    return times_shown(text, template, **values) > 0
