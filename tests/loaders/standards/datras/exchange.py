"""Small made-up exchange files. A record is a dictionary of the fields that differ from these."""

HAUL = {
    "Survey": "TEST",
    "Quarter": 1,
    "Country": "DK",
    "Ship": "26D4",
    "Gear": "GOV",
    "StNo": "007",
    "HaulNo": 1,
    "Year": 2020,
}
HERRING = {"SpecCodeType": "W", "SpecCode": 126417, "LngtCode": 1, "LngtClass": 20, "Sex": -9}
DEFAULTS = {
    "HH": HAUL
    | {"Month": 2, "Day": 5, "HaulDur": 30, "ShootLat": 55.5, "ShootLong": 7.25, "StatRec": "40F7"}
    | {"Depth": 28, "HaulVal": "V", "DataType": "R", "StdSpecRecCode": 1, "BycSpecRecCode": 1},
    "HL": HAUL
    | HERRING
    | {"SpecVal": 1, "TotalNo": -9, "CatIdentifier": 1, "SubFactor": 1, "HLNoAtLngt": 1}
    | {"LenMeasType": -9, "ValidAphiaID": -9, "NoMeas": -9, "CatCatchWgt": -9},
    "CA": HAUL
    | HERRING
    | {"AreaCode": "40F7", "Maturity": -9, "PlusGr": -9, "AgeRings": -9, "CANoAtLngt": 1, "IndWgt": -9}
    | {"MaturityScale": -9, "ValidAphiaID": -9},
}


def exchange(hh=({},), hl=(), ca=(), names=None):
    """The text of a file. `names` renames fields, or drops those that it maps to None."""
    names, lines = names or {}, []
    for kind, records in {"HH": hh, "HL": hl, "CA": ca}.items():
        fields = [field for field in ("RecordType", *DEFAULTS[kind]) if names.get(field, field)]
        lines += [",".join(names.get(field, field) for field in fields)] * bool(records)
        for record in records:
            assert record.keys() <= DEFAULTS[kind].keys()
            values = {"RecordType": kind} | DEFAULTS[kind] | record
            lines.append(",".join(str(values[field]) for field in fields))
    return "\n".join(lines) + "\n"
