"""Lengths that a plain table codes in mm."""

import pytest


@pytest.mark.parametrize(
    ("lengths", "width", "doubted"),
    [
        ((12, 12.5, 13, 14.5), 0.1, True),
        ((12, 12.5, 13, 14.6), 0.1, False),
        ((12, 12.5, 13, 14.5), 0.5, False),
    ],
)
def test_only_millimetres_that_all_fit_wider_classes_are_doubted(lengths, width, doubted, pilchard, tmp_path):
    rows = [f"PIL,2020,{length},{width},5" for length in lengths]
    (path := tmp_path / "raised-lengths.csv").write_text(
        "\n".join(["species,year,length_cm,class_width_cm,number", *rows])
    )
    assert ("looks wider than coded" in pilchard("load", path).output) == doubted
