"""Which of a file's headers is which of our columns, and in what unit."""

from functools import cache, lru_cache

from ..formats.files import Unreadable
from ..kinds import Field, Kind
from ..spelling.units import find_unit, split_header, unit_of
from ..spelling.words import CHOICES, listed, nearest, simplify

# Other names for a column's stem. Only names with one meaning: `number` in a fish file may be a count or an id.
_ALIASES = {
    "survey": "cruise survey_id survey_name campana campanha campagne crucero cruzeiro",
    "sample": "haul sample_id haul_id haul_no sample_no haul_number sample_number "
    "lance lanco muestra amostra echantillon",
    "fish": "fish_id fish_no fish_number specimen specimen_id ejemplar exemplar individuo individu",
    "tow": "tow_id tow_no tow_number",
    "landing": "landing_id",
    "species": "scientific_name species_name especie espece",
    "length": "len length_class talla comprimento longueur",
    "chlorophyll": "chl chla chl_a chlorophyll_a",
    "weight": "wt body_weight total_weight peso poids peso_total poids_total",
    "gonad": "gonad_weight gonad_mass peso_gonada peso_gonadas poids_gonade poids_gonades",
    "sex": "sexo sexe",
    "year": "ano annee",
    "age": "edad idade",
    "date": "fecha data",
    "month": "mes mois",
    "quarter": "trimestre",
    "stratum": "estrato strate",
    "vessel": "barco buque embarcacion embarcacao navio navire",
    "port": "puerto porto",
    "estimated": "estimate estimated_catch",
    "time": "datetime date_time timestamp time_utc datetime_utc",
    "latitude": "lat latitud declat decimal_latitude",
    "longitude": "lon long lng declon decimal_longitude",
    "temperature": "temp temperatura",
    "volume": "volume_filtered filtered_volume vol_filt volumen_filtrado",
    "class_width": "bin_width",
    "tonnes": "catch landed landings captura capturas capture captures toneladas",
    "count": "frequency freq frecuencia frequencia effectif",
    "number": "abundance numbers abundancia abondance",
    "time_zone": "timezone",
    "duration": "haul_duration tow_duration duracion duracao duree",
    "depth": "profundidad profundidade profondeur",
    "maturity_stage": "maturity madurez maturacao maturite",
}
LENGTH_TYPES = {name: type for name, type in CHOICES["length_type"].items() if name != type}
_ALIASES_IN_KIND = {
    ("fish", "length_cm"): " ".join(LENGTH_TYPES),
    ("lengths", "length_cm"): " ".join(LENGTH_TYPES),
    ("survey-lengths", "length_cm"): " ".join(LENGTH_TYPES),
    ("lengths", "count"): "number n numbers",
    ("eggs", "count"): "eggs number",
    ("landings", "tonnes"): "weight peso poids",
    ("tows", "tow"): "haul lance",
    ("eggs", "tow"): "haul lance",
    # Beside fish, the Spanish word may be a length.
    **{(kind, "longitude"): "longitud" for kind in ("samples", "tows", "sets", "grid-blocks")},
    ("survey-lengths", "number"): "count n",
    ("raised-lengths", "number"): "count n",
    ("catch-at-age", "number"): "count n",
    ("survey-ages", "number"): "count n",
    ("catches", "number"): "count n",
    ("catches", "weight_kg"): "catch catch_weight captura capture",
}


@lru_cache(maxsize=4096)
def _bare(text: str) -> str:
    return simplify(text).replace("_", "")


def closeness(header: str, field: Field, kind: Kind) -> int:
    """3 for our own name, 2 for its stem with another unit or none, 1 for an alias, 0 for no match."""
    if _bare(header) == _bare(field.name) and "%" not in header:
        return 3
    stem = unit_of(field.name)[0] if field.unit else field.name
    theirs, written = split_header(header)
    unit = find_unit(written or "")
    if written and not header.endswith((")", "]")) and not (unit and field.unit):
        theirs = header
    elif unit and field.unit and unit.dimension != field.unit.dimension and not header.endswith((")", "]")):
        return 0
    if _bare(theirs) in (_bare(stem), _bare(field.name)):
        return 2
    return int(bool({_bare(theirs), _bare(header)} & _aliases(stem, field, kind)))


def _aliases(stem: str, field: Field, kind: Kind) -> set[str]:
    return set(
        map(_bare, f"{_ALIASES.get(stem, '')} {_ALIASES_IN_KIND.get((kind.name, field.name), '')}".split())
    )


@cache
def _every_name(kind: Kind) -> set[str]:
    stems = [(field, unit_of(field.name)[0] if field.unit else field.name) for field in kind.fields.values()]
    return {
        name
        for field, stem in stems
        for name in (_bare(field.name), _bare(stem), *_aliases(stem, field, kind))
    }


def names_a_column(header: str, kind: Kind) -> bool:
    """Return whether the header fits any of the kind's columns. Most cells are ruled out by one look-up."""
    possible = {_bare(header), _bare(split_header(header)[0])} & _every_name(kind)
    return bool(possible) and any(closeness(header, field, kind) for field in kind.fields.values())


def best_headers(headers: dict[int, str], field: Field, kind: Kind) -> list[int]:
    """Return the places of the headers that fit a column best. More than one is a question for the user."""
    scores = {place: closeness(header, field, kind) for place, header in headers.items()}
    best = max(scores.values(), default=0)
    rivals = [other for other in kind.fields.values() if other is not field]
    return [
        place
        for place, score in scores.items()
        if score
        and score == best
        and not any(closeness(headers[place], other, kind) > score for other in rivals)
    ]


def places_of(name: str, headers: list[str]) -> list[int]:
    """Return where a header that the user named is: as written, or else in any case, spacing and accents."""
    exact = [place for place, header in enumerate(headers) if header == name]
    return exact or [
        place for place, header in enumerate(headers) if simplify(header) == simplify(name) != ""
    ]


def place_of(name: str, headers: list[str]) -> int:
    """Return the one place of a header that the user named, with or without the unit in brackets after it."""
    places = places_of(name, headers) or [
        place
        for place, header in enumerate(headers)
        if header.startswith(f"{name} (") and header.endswith(")")
    ]
    if len(places) > 1:
        raise Unreadable(f"{len(places)} columns are headed {name!r}. Choose one with --range")
    if not places:
        raise Unreadable(
            f"no column is headed {name!r}.{nearest(name, headers)} The headers are {listed(headers, 70)}"
        )
    return places[0]
