"""What the shell is offered when Tab is pressed."""

from click.shell_completion import BashComplete

from pilchard.cli.main import pilchard as command
from tests.calculations.stores import add_ogive, add_surveys, run


def offered(*words):
    found = BashComplete(command, {}, "pilchard", "_PILCHARD_COMPLETE").get_completions(
        list(words[:-1]), words[-1]
    )
    return [item.value if item.type == "plain" else item.type for item in found]


def test_methods_and_kinds_need_no_database(tmp_path):
    assert offered("calc", "l5") == ["l50"]
    assert offered("load", "survey-b") == offered("template", "survey-b") == ["survey-biomass"]
    assert offered("load", "fish", "fi") == ["file"]
    assert offered("refresh", "") == []
    assert not (tmp_path / "default").exists()


def test_calculations_and_views_come_from_the_database(db, url):
    add_surveys(db)
    add_ogive(db)
    run(db, "l50", "maturity", resamples=0)
    for words in (["refresh"], ["official"], ["trace"], ["report", "--calculation"]):
        assert offered("--database", url, *words, "m") == ["maturity"]
    assert offered("--database", url, "export", "analysis.ind") == ["analysis.indicators"]
