"""A web page that was saved as a workbook."""

import pytest

PAGE = """<!DOCTYPE html><html><head><style>td {{ color: red }}</style></head><body>
<table><tr><td>Exported from the survey database</table>
<TABLE><tr><th>survey</th><th>series</th><th>year</th></tr>{}</TABLE></body></html>"""


def test_its_table_is_read_with_entities_and_markup_as_text(pilchard, db, tmp_path):
    rows = "<tr><td><b>R&amp;D</b>&nbsp;1<td>Gulf<br>survey<td>2020<tr><td>&lt;i&gt;<td>Coast<td> 2021 "
    (tmp_path / "surveys.xls").write_text(PAGE.format(rows))
    assert "it is a web page" in pilchard("load", tmp_path / "surveys.xls").output
    stored = db.execute(
        "SELECT survey, series, year, line FROM obs.surveys WHERE series IN ('Gulf survey', 'Coast') ORDER BY line"
    )
    assert stored.fetchall() == [("R&D 1", "Gulf survey", 2020, 2), ("<i>", "Coast", 2021, 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html><body>Please log in</body></html>", "a web page with no table"),
        ("<table><tr><td>survey<td>series<td>year<tr><td>A<td>S<td>20", "cut short"),
        ("<table><tr><td colspan=999999>x</table>", "over the limit"),
        (
            '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
            "Excel 2003 XML",
        ),
        ("MIME-Version: 1.0\nContent-Type: multipart/related", "MHTML"),
    ],
)
def test_what_has_no_whole_table_is_named(text, cause, pilchard, tmp_path):
    (tmp_path / "surveys.xls").write_text(text)
    assert cause in pilchard("load", tmp_path / "surveys.xls", exit_code=1).output
