"""How long the workbench's pages take with a million fish stored, and the preview of a 20,000-row sheet."""

import statistics
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd

import pilchard
from pilchard.web.server import listening

FISH, SHEET_ROWS, REPEATS = 1_000_000, 20_000, 5
PAGES = (
    "",
    "loads",
    "loads/1",
    "surveys",
    "rows/surveys?key:survey=S2020",
    "rows/samples?key:survey=S2020&key:sample=7",
    "calculations",
    "methods/l50",
    "runs/1",
    "stocks",
    "stock?species=Sardinops+sagax&stock=",
    "sql",
)


def simulated_fish(rows: int, first_year: int) -> pd.DataFrame:
    random, number = np.random.default_rng(1), np.arange(rows)
    length, year = random.uniform(10, 22, rows).round(1), first_year + number // 25_000
    return pd.DataFrame(
        {
            "survey": [f"S{each}" for each in year],
            "series": "simulated",
            "year": year,
            "sample": number // 100 % 250,
            "latitude": -36 + number // 100 % 25 / 25,
            "longitude": 17 + number // 100 % 250 / 50,
            "fish": number % 100,
            "species": "Sardinops sagax",
            "length_cm": length,
            "weight_g": (0.009 * length**3).round(1),
            "gonad_g": (length**3 * random.lognormal((length - 16) / 4 - 8.3, 0.5)).round(3) + 0.001,
            "sex": "F",
        }
    )


def seconds(work: Callable[[], object]) -> str:
    """Return the median and the range of the times, after one call to warm up."""
    times = []
    for _ in range(REPEATS + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return f"{statistics.median(times[1:]):.2f} s ({min(times[1:]):.2f} to {max(times[1:]):.2f}; first {times[0]:.2f})"


def measure(address: str, folder: Path) -> None:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def send(path: str, body: bytes | None = None, **headers: str) -> tuple[str, str]:
        with opener.open(urllib.request.Request(address + path, body, headers)) as answer:
            return answer.url.removeprefix(address), answer.read().decode()

    for page in PAGES:
        print(f"page /{page}: {seconds(lambda page=page: send(page))}")
    sheet = simulated_fish(SHEET_ROWS, 2022)
    sheet.to_csv(folder / "sheet.csv", index=False)
    sheet.to_excel(folder / "sheet.xlsx", index=False, engine="xlsxwriter")
    for name in ("sheet.csv", "sheet.xlsx"):
        head = f'--b\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'.encode()
        body, form = (
            head + (folder / name).read_bytes() + b"\r\n--b--\r\n",
            {"Content-Type": "multipart/form-data; boundary=b"},
        )
        review, page = send("uploads", body, **form)
        assert "The dry run passed" in page
        print(
            f"{name}, from upload to its dry run: {seconds(lambda body=body, form=form: send('uploads', body, **form))}"
        )
        change = urlencode({"action": "check"}).encode()
        print(
            f"{name}, a further dry run: {seconds(lambda review=review, change=change: send(review, change))}"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch)).chmod(0o755)
        with pilchard.connect(folder / "db", warn=False) as db:
            try:
                (folder / "flat.toml").write_text('kinds = ["surveys", "samples", "fish"]')
                db.load(simulated_fish(FISH, 1982), profile=folder / "flat.toml", simulated=True)
                db.calc("l50", species="Sardinops sagax", maturity="gonad", resamples=0)
                with listening(str(folder / "db")) as server:
                    (thread := threading.Thread(target=server.run)).start()
                    try:
                        measure(server.url, folder)
                    finally:
                        server.stop()
                        thread.join()
            finally:
                assert db.database.server
                db.database.server.stop()


if __name__ == "__main__":
    main()
