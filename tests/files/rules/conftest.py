import pytest

from reliefnet.case.validation.findings import Question


@pytest.fixture
def asked(refused):
    """The options that would settle a case which stops with questions, and with nothing else."""

    def options(files=None, **tables):
        problems = refused(files, **tables)
        assert all(isinstance(problem, Question) for problem in problems), problems
        return [problem.option for problem in problems]

    return options
