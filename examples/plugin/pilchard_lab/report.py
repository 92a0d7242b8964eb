"""What the report shows of the method."""

import pandas as pd

from pilchard.extend import Chart, Run, Sheet, Subject, Table, label_axes, panels_for, view, yearly_lines


def draw(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, members in panels_for(sheet, rows, ["species"]):
        yearly_lines(sheet, panel, members, "fat")
        label_axes(sheet, panel, "year", ("Fat content", "proportion"), from_zero=True)


CAPTION = "The mean fat content of each year's samples."
SUBJECTS = [
    Subject(
        "lab-mean-fat",
        "Fat content",
        charts=[Chart("lab-fat", "Fat content", CAPTION, view("lab_mean_fat"), draw, needs=["fat"])],
        tables=[Table("Mean fat in each year", "lab_mean_fat", "year samples fat status", order="year")],
    )
]
