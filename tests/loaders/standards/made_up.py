"""Small made-up files in the standard formats. A record is a dictionary of the fields that differ from the usual."""

HERRING, SPRAT = 126417, 126425
_ICES = {
    "Cruise": {
        "Survey": "TEST",
        "Country": "DK",
        "Platform": "26D4",
        "StartDate": "2020-06-01",
        "LocalID": "C1",
    },
    "Haul": {"Gear": "PEL", "StartTime": "2020-06-02T10:00", "Duration": 30, "Validity": "V"}
    | {"StartLatitude": 56.5, "StartLongitude": 3.5},
    "Catch": {
        "DataType": "R",
        "SpeciesCode": HERRING,
        "SpeciesCategory": 1,
        "WeightUnit": "kg",
        "LengthCode": "halfcm",
    },
    "Biology": {"LengthCode": "halfcm", "LengthClass": 200, "WeightUnit": "gr"},
}
_CODED = {
    "Country",
    "Platform",
    "Gear",
    "Validity",
    "SpeciesCode",
    "WeightUnit",
    "LengthCode",
    "IndividualSex",
}


def _ices_records(hauls):
    """Each table's name, its fields, and its links. A haul's `catches` and a catch's `fish` are lists."""
    yield "Cruise", _ICES["Cruise"], {}
    for number, haul in enumerate(hauls, 1):
        fields = _ICES["Haul"] | {"Number": number} | haul
        links = {"CruiseLocalID": "C1"}
        catches = fields.pop("catches", [])
        yield "Haul", fields, links
        links = links | {"HaulGear": fields["Gear"], "HaulNumber": fields["Number"]}
        for catch in catches:
            catch = _ICES["Catch"] | catch
            fish = catch.pop("fish", [])
            yield "Catch", catch, links
            part = {f"Catch{name}": catch[name] for name in ("SpeciesCode", "SpeciesCategory")}
            for id, one in enumerate(fish, 1):
                yield "Biology", _ICES["Biology"] | {"FishID": id} | one, links | part


def ices_csv(*hauls):
    tables = {}
    for table, fields, links in _ices_records(hauls):
        tables.setdefault(table, []).append(links | {table + name: value for name, value in fields.items()})
    lines = []
    for table, rows in tables.items():
        names = list(dict.fromkeys(name for row in rows for name in row))
        lines.append(",".join([table, "Header", *names]))
        lines += [
            ",".join([table, "Record", *(str(row.get(name, "")) for name in names), ""]) for row in rows
        ]
        lines.append("")
    return "\n".join(lines)


def ices_xml(*hauls):
    """One line for each record. The IDs do not end in their codes, so that only the vocabulary gives them."""
    vocabulary, lines, inside = {"TEST": "id0"}, [], []
    for table, fields, _ in _ices_records(hauls):
        while len(inside) > list(_ICES).index(table):
            lines[-1] += f"</{inside.pop()}>"
        inside.append(table)
        lines.append(f"<{table}>")
        for name, value in fields.items():
            if name == "Survey":
                lines[-1] += '<Survey><Code IDREF="id0"/></Survey>'
            elif name in _CODED:
                lines[-1] += f'<{name} IDREF="{vocabulary.setdefault(str(value), f"id{len(vocabulary)}")}"/>'
            else:
                lines[-1] += f"<{name}>{value}</{name}>"
    codes = "".join(f'<Code ID="{id}">{code}</Code>' for code, id in vocabulary.items())
    ends = "".join(f"</{table}>" for table in reversed(inside))
    return "\n".join([f"<Biotic><Vocabulary><List>{codes}</List></Vocabulary>", *lines, f"{ends}</Biotic>"])


_NMD = {
    "mission": {"missiontype": 4, "startyear": 2020, "platform": 4174, "cruise": 2020101},
    "fishstation": {"stationstartdate": "2020-06-02Z", "stationstarttime": "23:45:00.000Z"}
    | {"stationstopdate": "2020-06-03Z", "stationstoptime": "00:15:00.000Z"}
    | {"latitudestart": 56.5, "longitudestart": 3.5},
    "catchsample": {"catchcategory": 161722, "aphia": HERRING, "catchproducttype": 1},
    "individual": {"individualproducttype": 1, "lengthresolution": 2, "length": 0.2},
    "agedetermination": {},
}
_KEYS = ["missionnumber", "serialnumber", "catchpartnumber", "specimenid", "agedeterminationid"]
_VERSION_1 = dict(
    pair.split("=")
    for pair in """startyear=year serialnumber=serialno stationstartdate=startdate stationstarttime=starttime
    stationstopdate=stopdate stationstoptime=stoptime samplequality=trawlquality catchcategory=species
    catchpartnumber=samplenumber catchproducttype=producttype catchweight=weight catchcount=count specimenid=specimenno
    individualproducttype=producttype individualweight=weight lengthresolution=lengthunit maturationstage=stage
    agedeterminationid=no""".split()  # noqa: SIM905
)


def nmd(*stations, version="3.1"):
    """One line for each record. A record's `within` lists those under it. None leaves a field out."""
    names = _VERSION_1 if version.startswith("1") else {}

    def element(depth, number, changes):
        tag, key = list(_NMD)[depth], _KEYS[depth]
        fields = _NMD[tag] | changes
        text = f'\n<{tag} {names.get(key, key)}="{fields.pop(key, number)}">'
        within = fields.pop("within", [])
        for name, value in fields.items():
            if names and name.endswith("date") and value:
                value = "/".join(reversed(value.rstrip("Z").split("-")))
            text += "" if value is None else f"<{names.get(name, name)}>{value}</{names.get(name, name)}>"
        return text + "".join(element(depth + 1, n, each) for n, each in enumerate(within, 1)) + f"</{tag}>"

    mission = element(0, 1, {"within": stations})
    return f'<missions xmlns="http://www.imr.no/formats/nmdbiotic/v{version}">{mission}</missions>'


def si(catch, unit="t", *, season="Quarter,1", category="L", species="PIL", country="ES"):
    stratum = f"{country},2020,{season},PS,Div,27.9.a,NA,{species},NA,{category}"
    return f"SI,{stratum},R,NA,H,O,NA,{unit},{catch},-9,-9,NA,NA,NA"


def sd(value, number, *, by="Lngt", unit="cm", fish="n", sex="N", season="Quarter,1", weight=-9):
    return (
        f"SD,ES,2020,{season},PS,Div,27.9.a,NA,PIL,NA,L,R,{sex},{by},{value},-9,-9,-9,-9,-9,-9,"
        f"g,{fish},{unit},cm,NA,{number},{weight},-9,-9,-9,-9"
    )
