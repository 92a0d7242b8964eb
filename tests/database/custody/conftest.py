import pytest

HEADER = "survey,sample,fish,species,length_cm,sex,maturity_scale,maturity_stage,count\n"
# Symmetrical about 16 cm, which is therefore the L50.
FISH = [(14, 1, 18), (14, 3, 2), (16, 1, 10), (16, 3, 10), (18, 1, 2), (18, 3, 18)]


@pytest.fixture
def write_fish(tmp_path):
    """Writes fish, numbered from 1 unless a dictionary numbers them, as (length, stage, count)."""

    def write(fish, name="fish.csv"):
        numbered = fish.items() if isinstance(fish, dict) else enumerate(fish, 1)
        lines = [
            f"S,1,{n},Sardinops sagax,{cm},F,Davies 1956,{stage},{count}\n"
            for n, (cm, stage, count) in numbered
        ]
        (tmp_path / name).write_text(HEADER + "".join(lines))
        return tmp_path / name

    return write


@pytest.fixture
def loaded(pilchard, tmp_path, write_fish, monkeypatch):
    """Loads 1, 2 and 3 are a survey, its sample and six rows of fish. Gives the fish."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "surveys.csv").write_text("survey,series,year\nS,November,2020\n")
    (tmp_path / "samples.csv").write_text("survey,sample\nS,1\n")
    write_fish(FISH)
    pilchard("load", tmp_path)
    return list(FISH)


@pytest.fixture
def l50(pilchard, loaded):
    """Run 1, of the calculation `maturity`. Gives a function that runs it again."""

    def run(*more, name="maturity", resamples=20):
        parameters = ("-p", "species=Sardinops sagax", "-p", f"resamples={resamples}")
        pilchard("calc", "l50", "--name", name, *parameters, *more)

    run()
    return run
