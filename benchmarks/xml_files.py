"""Loading simulated ICES Biotic and NMD Biotic XML, at 20 MB and at 200 MB. Every constant here is assumed."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

import psycopg

from .harness import Figure, scratch

_FISH_IN_A_HAUL = 200


def _fish(rng: random.Random) -> list[tuple[int, float]]:
    """Return the length in mm and the weight in grams of a haul's fish."""
    lengths = sorted(5 * rng.randint(24, 56) for _ in range(_FISH_IN_A_HAUL))
    return [(mm, round(7e-6 * mm**3 * rng.uniform(0.9, 1.1), 1)) for mm in lengths]


def _elements(**fields: object) -> str:
    """Return an indented line for each field, as the real files have. A code is given as [ID]."""
    return "".join(
        f'      <{name} IDREF="{value[0]}" />\n'
        if isinstance(value, list)
        else f"      <{name}>{value}</{name}>\n"
        for name, value in fields.items()
    )


def _nmd_haul(number: int, rng: random.Random) -> str:
    fish = "".join(
        f'<individual specimenid="{n}">\n'
        + _elements(
            individualproducttype=1,
            individualweight=f"{grams / 1000:.4f}",
            lengthresolution=2,
            length=mm / 1000,
            sex=1 + n % 2,
        )
        + "</individual>\n"
        for n, (mm, grams) in enumerate(_fish(rng), 1)
    )
    station = _elements(stationstartdate="2020-06-02Z", latitudestart=56.5, longitudestart=3.5)
    catch = _elements(
        catchcategory=161722, aphia=126417, catchproducttype=1, catchweight=300, catchcount=5000
    )
    return f'<fishstation serialnumber="{number}">\n{station}<catchsample>\n{catch}{fish}</catchsample></fishstation>\n'


def _ices_haul(number: int, rng: random.Random) -> str:
    fish = "".join(
        "<Biology>\n"
        + _elements(
            FishID=n,
            LengthCode=["AC_LengthCode_halfcm"],
            LengthClass=mm,
            WeightUnit=["AC_WeightUnit_gr"],
            IndividualWeight=grams,
            IndividualMaturity=[f"AC_MaturityCode_{61 + (mm > 200)}"],
            IndividualAge=mm // 70,
        )
        + "</Biology>\n"
        for n, (mm, grams) in enumerate(_fish(rng), 1)
    )
    haul = _elements(
        Gear=["Gear_PEL"],
        Number=number,
        StartTime="2020-06-02T10:00",
        Duration=30,
        Validity=["AC_HaulValidity_V"],
        StartLatitude=56.5,
        StartLongitude=3.5,
    )
    catch = _elements(SpeciesCode=["SpecWoRMS_126417"], SpeciesCategory=1, SpeciesCategoryNumber=5000)
    return f"<Haul>\n{haul}<Catch>\n{catch}{fish}</Catch></Haul>\n"


_CRUISE = (
    '<Survey><Code IDREF="AC_Survey_SIM"/></Survey><StartDate>2020-06-01</StartDate><LocalID>1</LocalID>'
)
_FORMATS: dict[str, tuple[str, Callable[[int, random.Random], str], str]] = {
    "nmd-biotic": ('<mission startyear="2020" platform="1"><cruise>1</cruise>\n', _nmd_haul, "</mission>"),
    "ices-biotic": (f"<Biotic><Cruise>{_CRUISE}\n", _ices_haul, "</Cruise></Biotic>"),
}


def write_xml(path: Path, kind: str, megabytes: int) -> int:
    """Write a file of that size, and return how many fish it holds."""
    (start, haul, end), rng, hauls = _FORMATS[kind], random.Random(1), 0
    with path.open("w") as file:
        size = file.write(start)
        while size < megabytes * 1e6:
            size += file.write(haul(hauls := hauls + 1, rng))
        file.write(end)
    return hauls * _FISH_IN_A_HAUL


def at_two_sizes() -> Iterator[Figure]:
    for kind in _FORMATS:
        timings, fish = [], 0
        for megabytes in (20, 200):
            with scratch() as place:
                fish = write_xml(place.folder / "survey.xml", kind, megabytes)
                timings.append(place.pilchard("load", kind, place.folder / "survey.xml"))
                with psycopg.connect(place.url()) as connection:
                    assert connection.execute("SELECT count(*) FROM obs.fish").fetchone() == (fish,)
        yield Figure(f"load {kind}, 200 MB of XML with {fish:,} fish", timings[1].seconds, "s", at_most=60)
        yield Figure("  peak memory", timings[1].peak_gb, "GB", at_most=1)
        yield Figure("  growth from 20 MB", timings[1].seconds / timings[0].seconds, "×", at_most=12)
