"""What each column holds, judged by its header in English, Spanish, Portuguese or French, and by its values.

A column is sure to have a role only if its header means nothing else and its values fit. Any other is asked about.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..spelling.dates import month_number, quarter_number
from ..spelling.words import BINOMIAL, CHOICES, simplify
from .columns import Column

# Words that add nothing to a header's meaning.
_FILLERS = "de del da do du des d of the la el"
_OF_A_NAME = "id no n nr nb num number numero code codigo cod cd name nombre nome nom key ref"
_OF_A_FISH = (
    "fish individual ind specimen body total whole wet fresh round live measured observed "
    "pez peixe poisson especimen ejemplar exemplar individuo individu"
)
_OF_A_START = "start begin shoot shot set ini inicio inicial debut initial dec decimal dd deg degrees mid"
_SUMMARY = r"mean|avg|averag|medi[aeo]|moyen|promedio"
_SUMMARY += r"|\b(?:min|max|sd|se|cv|var|std|err|log|ln|pred|unit|units|type|flag)\b"
SPECIES_WORD = re.compile(
    r"sardin|pilchard|anchov|ancho[ia]|boqueron|biqueir|jurel|caballa|cavala|carapau|mackerel|maquereau|chinchard|"
    r"herring|hareng|arenque|sprat|espadin|capelin|menhaden|engraul|scomber|trachur|clupe|etrumeus|strangomera|"
    r"\b(?:pil|ane|chp|vet|hom|mac|her|spr|vma|mas)\b"
)


@dataclass(frozen=True)
class Role:
    sure: str
    """Headers that mean this, without spaces."""
    fits: Callable[[Column], bool] = lambda _: True
    extras: str = _OF_A_NAME
    """Words that may stand beside one of them."""
    maybe: str = "$^"
    """A pattern for the headers that may mean this."""
    never: str = "$^"
    dimension: str | None = None


def _positive(column: Column) -> bool:
    return column.within(0, np.inf)


def _share_of(test: Callable[[str], bool]) -> Callable[[Column], bool]:
    return lambda column: bool(np.mean([test(text) for text in column.texts[:200]]) >= 0.8)


def _is_angle(sides: str, limit: int) -> Callable[[Column], bool]:
    return lambda column: (
        column.within(-limit * 10**5, limit * 10**5) or bool(np.isfinite(column.angles(sides)).any())
    )


def _is_count(column: Column) -> bool:
    return _positive(column) and not column.counts_up


_NOT_THE_START = r"\b(?:end|fin|final|stop|haul|virada|min|mins|minutes?|minutos?|sec|seg|hem\w*|dir)\b"
ROLES = {
    "survey": Role(
        "survey cruise campana campanha campagne crucero cruzeiro cruzcod mission", maybe="cruise|campa[gn]"
    ),
    "series": Role("series serie programme program"),
    "sample": Role(
        "sample haul tow trawl set station stn sta muestra lance cala pesca estacion amostra lanco estacao "
        "echantillon trait coup fishingevent event",
        lambda column: not column.is_numeric or column.is_whole or "sta" in column.words[0],
        maybe=r"\b(?:sample|haul|tow|station|collection|site|lance|muestra|trait)\b|^(?:st|est|nosta|no sta)$",
        never="size|weight|date|time|type|durat|^n sample|depth|random|factor|longitud|count|peso|speed|vol",
    ),
    "fish": Role(
        "fish specimen individual ejemplar exemplar individuo individu nfish nobs", maybe=r"^(?:id|no|n|num)$"
    ),
    "landing": Role(
        "landing trip marea viaje viagem maree descarga", lambda c: not c.is_numeric or c.is_whole
    ),
    "species": Role(
        "species sp spp specie especie espece especies taxon taxa scientific sci latin cientifico common comun fao "
        "speciesscientific speciescommon speciesfao aphia",
        maybe="species|especie|espece|taxon",
    ),
    "length": Role(
        "length len lngt talla comprimento comp longueur taille tl fl sl lt lf ls lh forklength standardlength "
        "fork longitudtotal longitudhorquilla longitudestandar longueurfourche longitudespecimen lcm lmm lengrp",
        _positive,
        f"{_OF_A_FISH} class clase classe bin group marca mid midpoint interval",
        r"length|lngt|\blen|talla|comprim|longueur|taille|^l[ci]?$|^size|^longitud\b|^clas[se]+$|\b[tfs]l\b",
        f"{_SUMMARY}|otolit|head|gonad|mesh|net\\b|wire|tow|haul|vessel|warp|code|increment|freq|count",
        "length",
    ),
    "weight": Role(
        "weight wt wgt mass peso poids masa massa masse tw pt pesototal",
        _positive,
        _OF_A_FISH,
        r"weight|\bwt\b|wgt|peso|poids|mass\b|^[wp]$",
        f"{_SUMMARY}|otolit|gonad|ovar|liver|higado|stomach|estomago|gut|evisc|sample|muestra|catch|captur|biomass",
        "mass",
    ),
    "gonad": Role(
        "gonad gonads gonada gonadas gonade gonades ovary ovario pgonadas pgonada wov gw pg",
        _positive,
        "weight wt wgt mass peso poids total",
        "gonad|ovar[yi]",
        f"{_SUMMARY}|free|libre|index|stage|state|code|sub",
        "mass",
    ),
    "random": Role("random israndom", extras="is sample", maybe="random|aleator"),
    "sex": Role(
        "sex sexo sexe gender", lambda column: len(column.texts) <= 15, _OF_A_FISH + " code", maybe=r"\bsex"
    ),
    "maturity": Role(
        "maturity mat mature madurez maturacao maturidade maturite ems emg madurezsexual",
        lambda column: len(column.texts) <= 30,
        f"{_OF_A_NAME} stage state status estadio estado stade sexual sexuelle",
        r"matur|madur|^(?:stage|estadio|estado|stade)$",
        "scale|escala",
    ),
    "age": Role(
        "age edad idade",
        lambda column: column.within(0, 150),
        "otolith final class group years",
        r"\bage\b|\bedad|\bidade|rings|anillos",
        f"{_SUMMARY}|pof|egg|days",
        "age",
    ),
    "count": Role(
        "count counts frequency freq frec frecuencia frequencia effectif effectifs numbers abundance abundancia "
        "abondance individuals individuos individus ejemplares "
        "number numero nombre n nb nbind nindividuos nindividuals",
        _is_count,
        "fish total measured at length caught raised",
        r"count\b|freq|frec|abund|abond|^(?:no|num|nr|nb|n|number|numero|nombre)\b|quantit|cantidad|^mil",
        f"{_SUMMARY}|{'|'.join(('sample', 'haul', 'station', 'tow', 'lance', 'trip', 'set', 'parasit', 'oocy'))}",
        "count",
    ),
    "eggs": Role(
        "eggs egg huevos ovos oeufs",
        _positive,
        f"{_OF_A_NAME} count total",
        r"eggs?\b|huevos|\bovos|oeufs",
        r"stage|\bm [23]\b|dens|\bper\b|10 ?m",
        "count",
    ),
    "stage": Role("stage estadio estado stade", extras=f"{_OF_A_NAME} egg"),
    "factor": Role("", _positive, maybe="factor|fator|facteur|raising|expansion", never="haul|condition"),
    "catch": Role(
        "catch catches landings landed captura capturas capture captures desembarque desembarques debarquements "
        "tonnes toneladas tons tonnage kg kilos t",
        _positive,
        "total weight wt peso poids live est estimated",
        r"catch|landing|landed|captur|desembar|debarq|tonel|tonn|\btons?\b|\bkg\b|quantit|cantidad",
        f"{_SUMMARY}|value|valor|price|precio|cpue|\\b(?:id|no|number|per)\\b",
        "mass",
    ),
    "biomass": Role(
        "biomass biomasa biomassa biomasse", _positive, "total", "biomas|^(?:obs|ssb)$", _SUMMARY, "mass"
    ),
    "cv": Role("cv", _positive, "biomass", r"\bcv\b", dimension="share"),
    "date": Role(
        "date fecha data datetime timestamp time day dia jour",
        lambda column: column.is_date,
        f"{_OF_A_START} sample sampling catch capture haul tow landing local utc gmt time hora captura muestreo "
        "desembarque collection",
        "date|fecha",
    ),
    "time": Role(
        "time hora heure",
        lambda column: not column.is_date and (column.has_clock or column.within(100, 2400)),
        f"{_OF_A_START} local utc gmt haul tow",
        dimension="time",
    ),
    "year": Role(
        "year yr ano anio annee an yyyy", lambda column: column.within(1800, 2200), "survey catch", "year"
    ),
    "month": Role(
        "month mon mes mois mm", _share_of(lambda text: as_month(text) is not None), maybe="^seas|^step"
    ),
    "quarter": Role(
        "quarter qtr trimestre trim q",
        _share_of(lambda text: quarter_number(text) in list("1234")),
        maybe="^seas|^step",
    ),
    "day": Role("day dia jour dd", lambda column: column.within(1, 31)),
    "hour": Role("hour hr hh hora heure", lambda column: column.within(0, 24) and column.is_whole),
    "minute": Role("minute minutes min minuto minutos", lambda column: column.within(0, 60)),
    "latitude": Role(
        "lat latitude latitud declat latdec",
        _is_angle("NS", 90),
        f"{_OF_A_START} n s sur south north",
        r"\blat|^y$",
        _NOT_THE_START,
        "angle",
    ),
    "longitude": Role(
        "lon long lng longitude longitud declon declong londec",
        _is_angle("EW", 360),
        f"{_OF_A_START} e w oeste ouest west east",
        r"\blong?\b|longitud|^x$",
        f"{_NOT_THE_START}|total|horquilla|estandar|especimen|muestra",
        "angle",
    ),
    "depth": Role(
        "towdepth netdepth samplingdepth sampledepth sdepth geardepth",
        _positive,
        "max",
        r"depth|\bprof",
        dimension="length",
    ),
    "volume": Role(
        "volume vol volumen volfilt",
        _positive,
        "filtered filt filtrado filtre water sampled",
        r"\bvol",
        dimension="volume",
    ),
    "temperature": Role(
        "temperature temp temperatura",
        lambda c: c.within(-3, 40),
        "water",
        r"\btemp|\bs?st[ms]?\b",
        dimension="temperature",
    ),
    "duration": Role(
        "duration dur duracion duracao duree hauldur", _positive, "haul tow", "duration", dimension="time"
    ),
    "area": Role(
        "stratum strata estrato strate area zone zona region division subarea polygon sector",
        lambda c: len(c.texts) <= 200,
    ),
    "stock": Role("stock"),
    "vessel": Role("vessel ship boat barco buque embarcacion embarcacao navio navire bateau nave"),
    "port": Role("port harbour harbor puerto porto caleta lota", extras=f"{_OF_A_NAME} landing desembarque"),
    "gear": Role("gear arte engin aparejo", extras=f"{_OF_A_NAME} type"),
    "fleet": Role("fleet flota frota flottille metier"),
    "country": Role("country pais pays nation flag"),
    "unit": Role("unit units unidad unidades unidade unite uom", maybe=r"\bunits?\b|unidad|unite"),
}


# A column with such a header and unfitting values is asked about, or its data would be lost with no word.
_NEVER_DROPPED = (
    "length",
    "weight",
    "gonad",
    "age",
    "latitude",
    "longitude",
    "catch",
    "biomass",
    "eggs",
    "volume",
    "cv",
)


def as_month(text: str) -> int | None:
    number = month_number(text).removesuffix(".0")
    return int(number) if number.isdecimal() and 1 <= int(number) <= 12 else None


def is_sex(text: str) -> bool:
    return simplify(text) in CHOICES["sex"] or text in CHOICES["sex"]


@dataclass
class Roles:
    """The columns that are sure to have each role, and those that may have it."""

    sure: dict[str, list[Column]] = field(default_factory=dict)
    maybe: dict[str, list[Column]] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return bool(self.sure[role])

    def all(self, role: str) -> list[Column]:
        return [*self.sure.get(role, []), *self.maybe.get(role, [])]

    def first(self, role: str) -> Column | None:
        return next(iter(self.sure[role]), None)

    def has_any(self, column: Column) -> bool:
        return any(column in columns for columns in self.sure.values())


def find_roles(columns: list[Column]) -> Roles:
    roles = Roles({name: [] for name in ROLES}, {name: [] for name in ROLES})
    for name, role in ROLES.items():
        sure, extras = set(role.sure.split()), {*role.extras.split(), *_FILLERS.split()}
        for column in (column for column in columns if column.texts and column.words):
            spaced, core = " ".join(column.words), [word for word in column.words if word not in extras]
            other_unit = column.unit and column.unit.dimension != role.dimension and column.unit_text != "N"
            if other_unit or re.search(role.never, spaced):
                continue
            whole = [word for word in column.all_words if word not in extras]
            is_named = "".join(whole) in sure or bool(
                {"".join(core), "".join(column.words), "".join(column.all_words)} & sure
            )
            if (is_named or re.search(role.maybe, spaced)) and role.fits(column):
                (roles.sure if is_named else roles.maybe)[name].append(column)
            elif (
                is_named
                and name in _NEVER_DROPPED
                and any(re.search(r"\d", text) for text in column.texts[:200])
            ):
                roles.maybe[name].append(column)
    _by_values(roles, columns)
    for name in ROLES:
        roles.maybe[name] = [column for column in roles.maybe[name] if not roles.has_any(column)]
    return roles


def _by_values(roles: Roles, columns: list[Column]) -> None:
    """Settle what headers leave open, and find the columns that their values give away."""
    if not roles.all("latitude"):
        # With no latitude beside it, the Spanish word is a length.
        roles.sure["length"] += [
            c for c in roles.sure["longitude"] if c.words == ["longitud"] and _positive(c)
        ]
        roles.sure["longitude"], roles.maybe["longitude"] = [], []
    roles.sure["fish"] = [
        column for column in roles.sure["fish"] if len(column.texts) > 1 or len(column.cells) < 3
    ]
    for column in list(roles.sure["fish"]):
        # "N fish" and "Nº ejemplares" are counts unless they number the rows.
        of_many = column.words[0] in ("n", "no", "nb", "num", "number", "numero", "nombre", "nfish")
        if of_many and column.is_whole and not column.counts_up and len(column.cells) > 2:
            roles.sure["fish"].remove(column)
            roles.maybe["count"].append(column)
    for column in [c for c in roles.sure["gonad"] if len(c.words) == 1 and c.words[0].startswith("gonad")]:
        if column.is_whole and not column.unit:  # it may be the gonad's stage
            roles.sure["gonad"].remove(column)
            roles.maybe["gonad"].append(column)
    for column in (column for column in columns if column.texts and not roles.has_any(column)):
        texts = column.texts[:200]
        if (not column.is_numeric and column.is_date) or column.words in (["date"], ["fecha"]):
            roles.maybe["date"].append(column)
        elif all(SPECIES_WORD.search(text.lower()) for text in texts[:1]) and len(column.texts) < 500:
            roles.maybe["species"].append(column)
        elif len(texts) > 1 and all(map(is_sex, texts)):
            roles.maybe["sex"].append(column)
    _lengths_by_values(roles, columns)
    roles.sure["species"].sort(key=lambda column: (column.is_numeric, not BINOMIAL.match(column.texts[0])))
    for name in roles.maybe:
        roles.maybe[name] = list(dict.fromkeys(roles.maybe[name]))


def _lengths_by_values(roles: Roles, columns: list[Column]) -> None:
    """Offer a column that steps through classes as the length, and the numbers beside it as counts."""
    free = [c for c in columns if c.is_numeric and not any(c in roles.all(name) for name in ROLES)]
    if not roles.all("length"):
        for column in free:
            steps = np.diff(np.unique(column.finite))
            if len(steps) >= 6 and column.within(2, 60) and np.mean(steps == 0.5) >= 0.8:
                roles.maybe["length"].append(column)
    lengths = roles.all("length")
    if lengths and not any(map(roles.all, ("count", "weight", "sex", "age", "maturity"))):
        place = columns.index(lengths[0])
        in_order = np.mean(np.diff(lengths[0].finite) > 0) > 0.7 if len(lengths[0].finite) > 2 else False
        beside = [column for column in columns[place + 1 :] if column in free and _is_count(column)]
        roles.maybe["count"] += beside if in_order and len(beside) == 1 else []
