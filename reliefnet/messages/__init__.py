"""Messages as data, and the one place where they become sentences.

The engine raises and returns `Message`s: a code and its values. The catalogues in this package hold
the sentence for each code. They lie below the engine because `str(error)` and `Plan.warnings` must
give strings without the views.
"""
