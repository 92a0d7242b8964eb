"""Results of the stock assessment: how it was fitted, and how well."""

from sqlalchemy.orm import Mapped

from ..columns import column, key
from .assessment import SPAWNER_BIOMASS, AssessmentResult, high, low, model_year, stock_key

DATA = ("biomass", "recruits", "survey-lengths", "prevalence", "catch", "bycatch", "catch-lengths")
DATA += ("numbers", "spawners", "survey-ages", "catch-ages")


class AssessmentFit(AssessmentResult):
    """Whether an assessment converged. It has one row."""

    __tablename__ = "assessment_fit"

    fit: Mapped[str] = column("The mode with Laplace intervals, or NUTS.", choices=("mode", "nuts"))
    status: Mapped[str] = column("ok, or why there are no estimates.")
    first_year: Mapped[int | None] = column("First model year.")
    last_year: Mapped[int | None] = column("Last model year.")
    parameters: Mapped[int | None] = column("Number of estimated parameters.")
    iterations: Mapped[int | None] = column("Hessians used in the search for the mode.")
    objective: Mapped[float | None] = column("Negative log posterior at the mode, less constants.")
    max_gradient: Mapped[float | None] = column("Largest absolute gradient at the mode.")
    hessian_positive_definite: Mapped[bool | None] = column("Whether the search ended at a true minimum.")
    hessian_condition: Mapped[float | None] = column("The Hessian's largest eigenvalue over its smallest.")
    other_modes: Mapped[int | None] = column("Lesser modes that restarts found; NULL with no restarts.")
    parameters_at_bounds: Mapped[int | None] = column("Parameters flagged at_bound in assessment_parameters.")
    max_r_hat: Mapped[float | None] = column("Largest split R-hat, with NUTS.")
    min_effective_draws: Mapped[float | None] = column("Smallest effective sample size, with NUTS.")
    divergences: Mapped[int | None] = column("Divergent transitions after warm-up, with NUTS.")
    structure: Mapped[str] = column(
        "Whether the model was fitted to lengths or to ages.", choices=("length", "age"), default="length"
    )
    discards: Mapped[str | None] = column(
        "Whether the catch that was fitted holds discards: included, not included or not stated."
    )


class AssessmentParameter(AssessmentResult):
    """Each parameter of an assessment, with its prior."""

    __tablename__ = "assessment_parameters"

    parameter: Mapped[str] = key("Name of the parameter, such as phi or bias.")
    stock: Mapped[str | None] = key("Its stock, if it has one.")
    series: Mapped[str | None] = key("Its survey series, if it has one.")
    year: Mapped[int | None] = key("Its model year, if it has one.")
    label: Mapped[str | None] = key("Any other position, such as an age or a quarter.")
    estimate: Mapped[float] = column("The mode, or with NUTS the median.")
    low: Mapped[float] = low("the estimate")
    high: Mapped[float] = high("the estimate")
    estimated: Mapped[bool] = column("False if it was held fixed, or follows from other parameters.")
    prior_median: Mapped[float | None] = column(
        "Median of its prior; NULL if that depends on other parameters."
    )
    prior_sd: Mapped[float | None] = column("SD of its prior on the log scale; for a proportion, the logit.")
    at_bound: Mapped[bool] = column(
        "Whether it lies outside the central 99.9% of its prior, or is a proportion within 0.001 of 0 or 1."
    )
    r_hat: Mapped[float | None] = column("Split R-hat, with NUTS.")
    effective_draws: Mapped[float | None] = column("Effective sample size, with NUTS.")
    prior_share: Mapped[float | None] = column(
        "Its posterior variance over its prior's: near 0 if the data decide it, and near 1 if the prior does."
    )


class AssessmentResidual(AssessmentResult):
    """Each observation in an assessment, with its fitted value and standardised residual."""

    __tablename__ = "assessment_residuals"

    data: Mapped[str] = key(
        "What was observed: tonnes for biomass, spawners, catch and bycatch; fish for recruits and numbers; "
        "otherwise a proportion.",
        choices=DATA,
    )
    series: Mapped[str | None] = key("The survey series; NULL for the fishery.")
    stock: Mapped[str] = key("The stock; 'all' for pooled stocks, or catch at length or age that names none.")
    year: Mapped[int] = model_year()
    quarter: Mapped[int | None] = key("Quarter of the model year; NULL for surveys and for whole years.")
    category: Mapped[str | None] = key("For catch at length: directed, or NULL for all the catch.")
    length_cm: Mapped[float | None] = key(
        "Lower bound of the length group, in cm. The minus group is 0, and the last is a plus group."
    )
    observed: Mapped[float] = column("The observation.")
    observed_low: Mapped[float | None] = low("an observed amount, additional variance included")
    observed_high: Mapped[float | None] = high("an observed amount, additional variance included")
    fitted: Mapped[float] = column("The model's value, survey bias included.")
    fitted_low: Mapped[float | None] = low("a fitted survey estimate or prevalence")
    fitted_high: Mapped[float | None] = high("a fitted survey estimate or prevalence")
    sample_size: Mapped[float | None] = column("Effective sample size of lengths or ages, or fish examined.")
    residual: Mapped[float] = column("Log residual over its SD; for a proportion, the Pearson residual.")
    age: Mapped[int | None] = key("For proportions at age: the age, in years. The last may be a plus group.")


class AssessmentLikelihood(AssessmentResult):
    """The parts that sum to an assessment's objective, at the mode."""

    __tablename__ = "assessment_likelihood"

    part: Mapped[str] = key(
        "A kind of data, or a prior.", choices=(*DATA, "recruitment", "movement", "other-priors")
    )
    series: Mapped[str | None] = key("The survey series, if the part has one.")
    negative_log_density: Mapped[float] = column("Negative log likelihood or prior, less constants.")
    observations: Mapped[int | None] = column("Number of residuals; NULL for a prior.")
    rms_residual: Mapped[float | None] = column(
        "Their root mean square: near 1 if the stated errors are right."
    )
    implied_sample_size: Mapped[float | None] = column(
        "For lengths and ages: the effective sample size that the scatter of their means about the fit supports."
    )


class AssessmentRetrospective(AssessmentResult):
    """An assessment's mode, refitted without the last years of data."""

    __tablename__ = "assessment_retrospective"

    peel: Mapped[int] = key("Years of data left out; 0 is the full fit.")
    stock: Mapped[str] = stock_key()
    year: Mapped[int] = model_year()
    biomass_t: Mapped[float | None] = column("Biomass of age 1 and over at the start of the year, in tonnes.")
    spawner_biomass_t: Mapped[float | None] = column(SPAWNER_BIOMASS)
    recruits: Mapped[float | None] = column(
        "Fish born in the year; NULL until some observation has met them."
    )
    status: Mapped[str] = column("ok, or why this peel has no estimates.")


class AssessmentMohnsRho(AssessmentResult):
    """Mohn's rho: how far an assessment's last estimate tends to lie from what later data make of it."""

    __tablename__ = "assessment_mohns_rho"

    stock: Mapped[str] = stock_key()
    quantity: Mapped[str] = key("The estimate.", choices=("biomass_t", "spawner_biomass_t", "recruits"))
    rho: Mapped[float | None] = column(
        "Mean of (peeled − full) / full. Positive: last estimates were too high."
    )
    peels: Mapped[int] = column("Peels that converged and are in the mean.")
    status: Mapped[str] = column("ok, or how many peels are missing.")
