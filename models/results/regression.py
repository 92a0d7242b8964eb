"""Regressions of one yearly series on another."""

from sqlalchemy.orm import Mapped

from ..base import Result
from ..columns import column, key


class RegressionGroup(Result):
    """A result for one regression. A key that the calculation does not group by is NULL."""

    __abstract__ = True

    species: Mapped[str | None] = key("The species of the y series, if it has one.", sort_order=-1)
    series: Mapped[str | None] = key("The survey series, if there is a regression for each.", sort_order=-1)
    stock: Mapped[str | None] = key("The stock, if there is a regression for each.", sort_order=-1)
    area: Mapped[str | None] = key("The area, if there is a regression for each.", sort_order=-1)


class Regression(RegressionGroup):
    """The least-squares line of one yearly series on another."""

    __tablename__ = "regression"

    y_name: Mapped[str] = column("The y series, as the parameters chose it.")
    x_name: Mapped[str] = column("The x series, as the parameters chose it.")
    n: Mapped[int] = column("Years that have both values.")
    left_out: Mapped[int] = column("Years in the chosen range that lack one of the values.")
    first_year: Mapped[int | None] = column("The first year in the fit.")
    last_year: Mapped[int | None] = column("The last year in the fit.")
    slope: Mapped[float | None] = column("Units of y for each unit of x.")
    intercept: Mapped[float | None] = column("The line's y where x is 0.")
    slope_se: Mapped[float | None] = column("Standard error of the slope.")
    slope_low: Mapped[float | None] = column("Lower end of the slope's 95% interval.")
    slope_high: Mapped[float | None] = column("Upper end of the slope's 95% interval.")
    r_squared: Mapped[float | None] = column("Share of the variance of y that the line explains.")
    p_value: Mapped[float | None] = column("Two-sided t test that the slope is 0, for independent years.")
    ratio: Mapped[float | None] = column("Mean y over mean x, such as eggs per tonne.")
    status: Mapped[str] = column("'ok'; or why there is no line; or which of its years are in doubt.")
    warnings: Mapped[str | None] = column("Reasons for caution, with semicolons between.")


class RegressionResidual(RegressionGroup):
    """Each year of a regression: both values, the line, and the residual."""

    __tablename__ = "regression_residuals"

    year: Mapped[int] = key("The year of y.")
    y: Mapped[float | None] = column("The y series' value.")
    x: Mapped[float | None] = column("The x series' value, from lag years earlier.")
    fitted: Mapped[float | None] = column("The line's y; NULL for a year that is not in the fit.")
    residual: Mapped[float | None] = column("Observed minus fitted y.")
    ratio: Mapped[float | None] = column("y over x, such as eggs per tonne.")
