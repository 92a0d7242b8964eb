"""Other names for species, and the codes that the built-in species lacked."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0008"
down_revision = "0007"

# Scientific name, FAO code, AphiaID and TSN. None stands for a code that is stored already or has no source.
# AphiaIDs: ICES's mapping of WoRMS to ASFIS (GitHub, ices-tools-dev/RDBES) for Sarda and Scomber colias;
# IMR's file of the Nansen survey of Angola in 2015 for the four species with a TSN; and for the others the
# links to WoRMS in the Add-my-Pet collection (mydata_GENUS_SPECIES.m).
CODES = [
    ("Sardinella aurita", None, 126422, 161763),
    ("Sardinella maderensis", None, 126423, 161767),
    ("Sardinella longiceps", None, 212269, None),
    ("Sardinella lemuru", None, 272273, None),
    ("Sardinella gibbosa", None, 212277, None),
    ("Engraulis ringens", None, 272287, None),
    ("Engraulis japonicus", None, 219984, None),
    ("Engraulis mordax", None, 272286, None),
    ("Engraulis anchoita", None, 272284, None),
    ("Anchoa nasus", "EAN", 275528, None),
    ("Cetengraulis mysticetus", None, 280092, None),
    ("Clupea pallasii", None, 151159, None),
    ("Strangomera bentincki", None, 282909, None),
    ("Sprattus fuegensis", None, 272281, None),
    ("Etrumeus whiteheadi", None, 217441, None),
    ("Opisthonema libertate", None, 275504, None),
    ("Opisthonema oglinum", None, 158695, None),
    ("Ethmalosa fimbriata", None, 280725, None),
    ("Brevoortia tyrannus", None, 158691, None),
    ("Brevoortia patronus", None, 275500, None),
    ("Scomber colias", "VMA", None, None),
    ("Scomber australasicus", None, 219715, None),
    ("Rastrelliger kanagurta", None, 127020, None),
    ("Trachurus capensis", None, 218444, 168598),
    ("Trachurus trecae", None, 126823, 168595),
    ("Trachurus murphyi", None, 273303, None),
    ("Trachurus symmetricus", None, 273305, None),
    ("Trachurus japonicus", None, 273302, None),
    ("Sarda chiliensis", None, 293729, None),
]

# English, Spanish and French names from FAO's ASFIS list (GitHub, openfigis/RefData). "Pacific sardine" is
# CalCOFI's name. It and the few other names that ASFIS lacks are as public analysis code gives them beside
# the scientific name. Words such as "sardine" and "jurel" mean different species in different seas.
NAMES = {
    "Sardina pilchardus": "European pilchard(=Sardine); Sardina europea; Sardine commune",
    "Sardinops sagax": "Sardina sudamericana; Pilchard sudaméricain; Pacific sardine; Pacific sardine (pilchard)",
    "Sardinella aurita": "Alacha; Allache",
    "Sardinella maderensis": "Grande allache; Flat sardinella; Sardinelle plate",
    "Sardinella brasiliensis": "Sardinela del Brasil; Sardinelle de Brésil",
    "Sardinella longiceps": "Sardinela aceitera; Sardinelle indienne",
    "Sardinella lemuru": "Sardinela de Balí; Sardinelle de Bali",
    "Sardinella gibbosa": "Sardinela dorada; Sardinelle dorée",
    "Engraulis encrasicolus": "Boquerón; Anchois",
    "Engraulis ringens": "Anchoveta(=Peruvian anchovy); Peruvian anchovy; Peruvian anchoveta; Anchois du Pérou",
    "Engraulis japonicus": "Anchoíta japonesa; Anchois japonais",
    "Engraulis mordax": "Anchoa de California; Anchois de Californie; Northern anchovy",
    "Engraulis anchoita": "Anchoíta; Anchois d'Argentine",
    "Cetengraulis mysticetus": "Anchoveta chuchueco; Anchois chuchueco",
    "Clupea harengus": "Arenque del Atlántico; Hareng de l'Atlantique",
    "Clupea pallasii": "Arenque del Pacífico; Hareng du Pacifique",
    "Strangomera bentincki": "Sardina araucana; Hareng araucian",
    "Sprattus sprattus": "Espadín; Sprat",
    "Sprattus fuegensis": "Espadín de las Malvinas; Sprat des îles Falkland",
    "Etrumeus whiteheadi": "Sardina angoleña; Shadine de Angola",
    "Etrumeus teres": "Sardineta canalera; Shadine ronde",
    "Opisthonema libertate": "Machuelo hebra pinchagua; Chardin du Pacifique",
    "Opisthonema oglinum": "Machuelo hebra atlántico; Chardin fil",
    "Ethmalosa fimbriata": "Sábalo africano; Ethmalose d'Afrique",
    "Brevoortia tyrannus": "Lacha tirana; Menhaden tyran",
    "Brevoortia patronus": "Lacha escamuda; Menhaden écailleux",
    "Scomber scombrus": "Caballa del Atlántico; Maquereau commun",
    "Trachurus trachurus": "Chinchard d'Europe",
    "Trachurus trecae": "Chinchard noir",
    "Trachurus murphyi": "Jurel chileno",
    "Micromesistius poutassou": "Blue whiting(=Poutassou)",
    "Mallotus villosus": "Capelán; Capelan",
}

# Another scientific name, the built-in species that holds it, and its own code and common names in ASFIS.
SYNONYMS = [
    (
        "Sardinops ocellatus",
        "Sardinops sagax",
        "PIA; Southern African pilchard; Sardina de Africa austral; Pilchard de l'Afrique australe",
    ),
    (
        "Sardinops caeruleus",
        "Sardinops sagax",
        "CPI; California pilchard; Sardina monterrey; Pilchard de Californie",
    ),
    (
        "Sardinops melanostictus",
        "Sardinops sagax",
        "JAP; Japanese pilchard; Japanese sardine; Sardina japonesa; Pilchard du Japon",
    ),
    ("Sardinops neopilchardus", "Sardinops sagax", "Australian sardine"),
    (
        "Engraulis capensis",
        "Engraulis encrasicolus",
        "ANC; Southern African anchovy; Anchoa de Africa austral; Anchois de l'Afrique australe",
    ),
    ("Clupea bentincki", "Strangomera bentincki", ""),
    ("Etrumeus sadina", "Etrumeus teres", ""),
]

# A species gains codes only if nobody has loaded or edited its row, and no other species has one of them.
# Such a species, as DATRAS's "Aphia 126422" is, holds the data already, and must go on getting them.
FILL_CODES = """
    WITH new (species, fao_code, aphia_id, tsn) AS (
        SELECT * FROM unnest(CAST(:species AS text[]), CAST(:fao AS text[]), CAST(:aphia AS int[]), CAST(:tsn AS int[])))
    UPDATE ref.species s
    SET fao_code = coalesce(s.fao_code, new.fao_code), aphia_id = coalesce(s.aphia_id, new.aphia_id),
        tsn = coalesce(s.tsn, new.tsn)
    FROM new
    WHERE s.species = new.species AND s.load_id IS NULL
      AND NOT EXISTS (SELECT FROM audit.row_versions v
                      WHERE v.table_name = 'ref.species' AND v.old_row ->> 'species' = s.species)
      AND NOT EXISTS (SELECT FROM ref.species other WHERE other.species <> s.species AND (
          upper(other.fao_code) = new.fao_code OR other.aphia_id = new.aphia_id OR other.tsn = new.tsn))
"""


def _new_names() -> list[tuple[str, str]]:
    """Return the built-in names, without those that the user has given to a species of their own."""
    stored = op.get_bind().execute(sa.text("SELECT species, common_name, fao_code FROM ref.species")).all()
    species = {row.species for row in stored}
    taken = {name.casefold() for row in stored for name in row if name}
    groups = [(ours, listed.split("; ")) for ours, listed in NAMES.items()]
    groups += [
        (ours, [name, *listed.split("; ")]) for name, ours, listed in SYNONYMS if name.casefold() not in taken
    ]
    return [
        (name, ours)
        for ours, names in groups
        for name in names
        if name and ours in species and name.casefold() not in taken
    ]


def upgrade() -> None:
    op.create_table(
        "species_names",
        sa.Column(
            "name",
            sa.Text(),
            nullable=False,
            comment="The name, as files write it. Letter case, accents and punctuation do not matter.",
        ),
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "load_id",
            sa.Integer(),
            nullable=True,
            comment="The load that wrote the row; NULL if it came from plain SQL.",
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The row's line in the loaded file."),
        sa.Column(
            "revision",
            sa.BigInteger(),
            server_default=sa.text("audit.current_revision()"),
            nullable=False,
            comment="The revision of the database in which the row last changed.",
        ),
        sa.Column(
            "extra",
            postgresql.JSONB(astext_type=sa.Text()),
            nullable=True,
            comment="The columns that the load was asked to keep, as text under their headers in the file.",
        ),
        sa.CheckConstraint("\"name\" <> ''", name="species_names_name_check"),
        sa.CheckConstraint("\"species\" <> ''", name="species_names_species_check"),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("species_names_load_id_fk")),
        sa.ForeignKeyConstraint(["species"], ["ref.species.species"], name=op.f("species_names_species_fk")),
        sa.PrimaryKeyConstraint("name", name=op.f("species_names_key")),
        schema="ref",
        comment="Another name or code for a species: a common name, an older scientific name or an institute's code.",
    )
    op.execute("CALL audit.track_changes('ref.species_names', 'species')")
    op.execute("SELECT set_config('pilchard.reason', 'Built-in names and codes of species', true)")
    keys: list[str] = ["species", "fao", "aphia", "tsn"]
    columns = dict(zip(keys, map(list, zip(*CODES, strict=True)), strict=True))
    op.get_bind().execute(sa.text(FILL_CODES), columns)
    if names := _new_names():
        table = sa.table("species_names", sa.column("name"), sa.column("species"), schema="ref")
        op.execute(table.insert().values(names))
    op.execute("SELECT set_config('pilchard.reason', '', true)")
