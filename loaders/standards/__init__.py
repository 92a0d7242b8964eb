"""The field's standard formats, which need a reader of their own in place of a profile.

`READERS` is the only place that names them. `readers.py` says what a reader must offer.
"""

from dataclasses import dataclass

from ... import plugins


@dataclass(frozen=True)
class Reader:
    """A format's reader. Its module is imported only when a file of the format is met."""

    module: str
    description: str


READERS: dict[str, Reader] = {
    "datras": Reader(f"{__name__}.datras", "An ICES DATRAS exchange file, zipped or not."),
    "ices-biotic": Reader(
        f"{__name__}.ices_biotic", "Trawl data from the ICES acoustic portal, as XML or CSV."
    ),
    "nmd-biotic": Reader(f"{__name__}.nmd_biotic", "An NMD Biotic XML file, of version 1.1 to 3.1."),
    "intercatch": Reader(f"{__name__}.intercatch", "An ICES InterCatch exchange file."),
}
READERS |= {
    name: Reader(module, f"A format of the plug-in {plugin.name}.")
    for plugin in plugins.in_use()
    for name, module in plugin.adds.formats.items()
}
