"""How long the workbench's pages take with a million fish stored, and the preview of a 20,000-row sheet."""

import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd

import pilchard
from pilchard.web.server import listening

from .harness import Figure, scratch, spread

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


def _timed(what: str, work: Callable[[], object], at_most: float) -> Figure:
    """Time some work, after one call that imports what it needs."""
    times = []
    for _ in range(REPEATS + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return spread(what, times[1:], "s", at_most=at_most)


def _measure(address: str, folder: Path) -> Iterator[Figure]:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def send(path: str, body: bytes | None = None, **headers: str) -> tuple[str, str]:
        with opener.open(urllib.request.Request(address + path, body, headers)) as answer:
            return answer.url.removeprefix(address), answer.read().decode()

    pages = [_timed(f"the page /{page}", lambda page=page: send(page), 0.5) for page in PAGES]
    yield from sorted(pages, key=lambda figure: -figure.value)[:3]
    sheet = simulated_fish(SHEET_ROWS, 2022)
    sheet.to_csv(folder / "sheet.csv", index=False)
    sheet.to_excel(folder / "sheet.xlsx", index=False, engine="xlsxwriter")
    form, change = (
        {"Content-Type": "multipart/form-data; boundary=b"},
        urlencode({"action": "check"}).encode(),
    )
    for name in ("sheet.csv", "sheet.xlsx"):
        head = f'--b\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'.encode()
        body = head + (folder / name).read_bytes() + b"\r\n--b--\r\n"
        review, page = send("uploads", body, **form)
        assert "The dry run passed" in page
        yield _timed(f"{name}, from upload to preview", lambda body=body: send("uploads", body, **form), 2)
        yield _timed(f"{name}, the preview after a change", lambda review=review: send(review, change), 2)


def pages_and_previews() -> Iterator[Figure]:
    with scratch() as place, pilchard.connect(place.url(), create=True, warn=False) as db:
        (profile := place.folder / "flat.toml").write_text('kinds = ["surveys", "samples", "fish"]')
        db.load(simulated_fish(FISH, 1982), profile=profile, simulated=True)
        db.calc("l50", species="Sardinops sagax", maturity="gonad", resamples=0)
        with listening(place.url()) as server:
            (thread := threading.Thread(target=server.run)).start()
            try:
                yield from _measure(server.url, place.folder)
            finally:
                server.stop()
                thread.join()
