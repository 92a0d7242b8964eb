"""`python -m benchmarks [JOB]...` runs each job beside its peer, and prints the figures and ratios."""

import os
import platform
import sys
from collections.abc import Callable, Iterator

import psutil

from . import (
    analysis,
    assessment,
    assessment_iberian,
    depm,
    landings,
    latency,
    loading,
    maturity,
    workbench,
    xml_files,
)
from .harness import Figure, Unavailable

JOBS: dict[str, list[Callable[[], Iterator[Figure]]]] = {
    "load": [loading.beside_peers],
    "xml": [xml_files.at_two_sizes],
    "depm": [depm.beside_peers],
    "l50": [maturity.small_survey, maturity.beside_peers, maturity.refresh],
    "analysis": [analysis.one_species_and_year],
    "workbench": [workbench.pages_and_previews],
    "everyday": [latency.everyday],
    "landings": [landings.forty_years],
    "assessment": [assessment.to_its_mode, assessment_iberian.beside_the_official],
    "upgrade": [loading.upgrade_from_the_release],
    "tenfold": [loading.at_scale, depm.at_scale, landings.at_scale],
}


def main(names: list[str]) -> None:
    if set(names) - set(JOBS):
        raise SystemExit(
            f"Usage: python -m benchmarks [JOB]...\nThe jobs are {', '.join(JOBS)}; the default is all."
        )
    memory = psutil.virtual_memory().total / 1e9
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB")
    failed = False
    for name in names or JOBS:
        print(f"\n{name}")
        for measure in JOBS[name]:
            try:
                for figure in measure():
                    print(figure, flush=True)
            except Unavailable as reason:
                print(f"Not measured: {measure.__name__.replace('_', ' ')}, because {reason}.", flush=True)
            except SystemExit as failure:
                print(f"FAILED: {failure}", flush=True)
                failed = True
    sys.exit(failed)


if __name__ == "__main__":
    main(sys.argv[1:])
