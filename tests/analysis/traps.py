"""What is done to the copy of the demo."""

SARDINE, ANCHOVY, SERIES = "Sardine (simulated)", "Anchovy (simulated)", "SIM-acoustic"
EXCLUDED_HAUL, INVALID_HAUL = "SIM-W1-1", "SIM-W1-2"
"""Both are in the survey of 2009."""
EXCLUDED_TOW, ADDED_TONNES = "28", 500
"""The tonnes are added to the first anchovy landing of 2020."""


def set_traps(db):
    def run(statement, *values):
        db.connection.execute(statement, values)

    # The ages are made up from the lengths, only so that the views of ages have rows. The longest fish have none.
    run(
        """UPDATE obs.fish SET age = floor(-ln(1 - length_cm / 25) / 0.5) WHERE species = %s AND length_cm < 21
           AND survey >= 'SIM-acoustic-2019'""",
        SARDINE,
    )
    quick = {"species": SARDINE, "resamples": 0}
    for trial in (False, True, False):
        name = f"tried-{len(db.status().calculations)}"
        db.calc("growth", quick, name=f"{name}-growth", trial=trial, age_at="whole")
        db.calc(
            "age-length-key", quick, name=f"{name}-key", trial=trial, by=["stock"], fill="none", plus_age=3
        )
        db.calc("numbers-at-age", quick, name=f"{name}-survey", trial=trial, by=["series"], fill="none")
    db.calc("numbers-at-age", quick, name="tried-catch", by=[], key_series=SERIES, report_by="quarter")
    db.calc("l50", quick, name="tried-both-sexes", sex="all", series=SERIES)
    db.calc("l50", quick, name="tried-males", sex="M", by=[], series=SERIES)
    db.calc("catch-at-length", name="tried-weights", species=SARDINE, weight_a=0.02, weight_b=3)
    db.calc("exploitation", name="tried-lc", species=SARDINE, series=SERIES, lc_share=0.2, trial=True)

    run(
        """INSERT INTO audit.publications (run_id, citation) SELECT run_id, 'Paper' FROM audit.current_runs
           WHERE calculation IN ('sim-anchovy-quota-use', 'tried-males')"""
    )
    run(
        """UPDATE obs.landings SET tonnes = tonnes + %s WHERE species = %s AND landing = (
               SELECT min(landing) FROM obs.landings WHERE species = %s AND date >= '2020-01-01')""",
        ADDED_TONNES,
        ANCHOVY,
        ANCHOVY,
    )
    db.refresh("sim-anchovy-quota-use")

    first = "SIM-acoustic-2009"
    run(
        """INSERT INTO obs.catches (survey, sample, species, weight_kg)
           SELECT survey, sample, %s, 5 FROM obs.samples WHERE survey = %s""",
        SARDINE,
        first,
    )
    run("UPDATE obs.samples SET excluded = 'Torn' WHERE survey = %s AND sample = %s", first, EXCLUDED_HAUL)
    run("INSERT INTO obs.trawl_hauls (survey, sample, validity) VALUES (%s, %s, 'I')", first, INVALID_HAUL)
    run("UPDATE obs.tows SET excluded = 'Clogged' WHERE tow = %s", EXCLUDED_TOW)
