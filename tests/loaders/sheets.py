"""Small files for the tests of loading. In their text, @ stands for the sardine."""

import io
import zipfile
from pathlib import Path

import openpyxl

SARDINE = "Sardinops sagax"
PARENTS = {
    "strata": "stratum,stock\nA,west\nB,south\n",
    "maturity-scales": "scale,stage,mature\nmacro,1,false\nmacro,2,true\n",
    "surveys": "survey,series,year,time_zone\nS17,SPRING,2017,Africa/Johannesburg\nS18,SPRING,2018,UTC\n",
    "samples": "survey,sample\nS17,1\nS17,2\nS17,007\nS18,1\n",
    "tows": "survey,tow,time,latitude,longitude,depth_m,volume_m3,area_km2\n"
    + "".join(f"S17,T{n},2017-04-03 0{n}:00,-34.{n},18,50,10,100\n" for n in (1, 2, 3)),
}

# The columns that each kind needs, to which a test adds its own.
FISH = "survey,sample,fish,species"
LENGTHS = "survey,sample,species,length_cm,class_width_cm,count"
LANDINGS = "landing,species,date,tonnes"
TOWS = "survey,tow,time,latitude,longitude"
EGGS = "survey,tow,species,stage,count"


def write(path, content):
    path = Path(path)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.replace("@", SARDINE).encode() if isinstance(content, str) else content)
    return path


def fish(columns, *rows, sample="1"):
    """A file of fish of one sample, numbered from 1."""
    return f"{FISH},{columns}\n" + "".join(f"S17,{sample},{n},@,{row}\n" for n, row in enumerate(rows, 1))


def landings(*tonnes, mark=","):
    rows = [LANDINGS.split(","), *([f"L{n}", "@", "2017-04-03", t] for n, t in enumerate(tonnes))]
    return "".join(mark.join(row) + "\n" for row in rows)


def dated(*dates):
    return f"{LANDINGS}\n" + "".join(f"L{n},@,{date},1\n" for n, date in enumerate(dates))


def tows(*positions):
    return f"{TOWS}\n" + "".join(f"S18,{n},2018-04-03 06:00,{place}\n" for n, place in enumerate(positions))


def packed(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(*rows, merged=(), **others):
    """An xlsx file. A row is a list of cells, or text to split at its commas; `others` are further sheets."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (({"Data": rows} if rows else {}) | others).items():
        sheet = book.create_sheet(name)
        for row in content:
            cells = row.split(",") if isinstance(row, str) else row
            sheet.append([SARDINE if cell == "@" else cell for cell in cells])
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(stream := io.BytesIO())
    return stream.getvalue()
