"""An example plug-in: a laboratory's measurements of fat content."""

from pilchard.extend import Plugin

PLUGIN = Plugin(
    models="pilchard_lab.tables",
    methods={"lab-mean-fat": "pilchard_lab.mean_fat"},
    formats={"lab-meter": "pilchard_lab.meter"},
    report="pilchard_lab.report",
)
