"""Which files a command means, of what kinds, and in what order."""

from collections.abc import Sequence
from pathlib import Path

from ..database.errors import PilchardError
from .formats.files import is_data_name
from .kinds import find_kind, kind_name, kind_named_by, kinds
from .layout.profile import SHIPPED, Profile, read_profile
from .options import Options
from .reading import Job
from .spelling.words import listed, nearest
from .standards import READERS
from .standards.readers import format_of, reader_of
from .standards.signatures import shipped_profile_of


def plan(paths: Sequence[Path], kind: str | None, options: Options) -> tuple[list[Job], list[str]]:
    """Return the jobs in dependency order, and the data files of a folder that are left out."""
    if kind is not None:
        kind = kind_name(kind) or find_kind(kind).name
    jobs, skipped = [], []
    for path in dict.fromkeys(paths):
        try:
            files = (
                sorted(
                    p
                    for p in path.iterdir()
                    if is_data_name(p.name, with_xml=kind in READERS) and p.is_file()
                )
                if path.is_dir()
                else None
            )
        except OSError as error:
            raise PilchardError(f"Cannot read {path}: {error.strerror}.") from None
        if files is None:
            jobs.append(_job(path, kind, options, by_content=True) or _refuse_unknown_kind(path))
            continue
        found = {file: _job(file, format_of(file) if kind in READERS else None, options) for file in files}
        jobs += [job for job in found.values() if job and kind in (None, job.kind)]
        skipped += [file.name for file, job in found.items() if not job]
    if not jobs:
        raise PilchardError(
            f"No file in {listed(paths)} is named after {kind or 'a kind'}, as fish.csv or fish_2019.xlsx is. "
            "Name the kind yourself: pilchard load KIND FILE"
        )
    _check_names(jobs, options)
    return sorted(jobs, key=_load_order), skipped


def _job(path: Path, kind: str | None, options: Options, *, by_content: bool = False) -> Job | None:
    beside = path.with_name(f"{path.stem}.profile.toml")
    source = Path(options.profile) if options.profile else beside if beside.is_file() else None
    if by_content and not source and not kind:
        # What a file holds counts for more than its name, unless the options describe a layout of their own.
        kind = format_of(path)
        if not (kind or options.headers or options.constants) and (shipped := shipped_profile_of(path)):
            source = SHIPPED / f"{shipped}.toml"
    profile, text = read_profile(source) if source else (Profile(), None)
    if not all(layout.kinds for layout in profile.layouts()):
        kind = kind or kind_named_by(path.name)
        if kind is None:
            return None
    job = Job(path, kind, profile, text)
    if kind in READERS and text:
        raise PilchardError(f"{kind} files have a fixed layout, and take no profile.")
    if kind in kinds() and kinds()[kind] not in job.kinds():
        raise PilchardError(f"The profile is for {listed(k.name for k in job.kinds())}, not for {kind}.")
    _check_profile(job)
    return job


def _refuse_unknown_kind(path: Path) -> Job:
    if not path.exists():
        raise PilchardError(
            f"There is no file, folder or kind {str(path)!r}.{nearest(str(path), [*kinds(), *READERS])}"
        )
    raise PilchardError(
        f"Say what kind of file {path.name} is, as in: pilchard load fish FILE. "
        f"The kinds are {', '.join(sorted([*kinds(), *READERS]))}. `pilchard inspect` suggests one."
    )


def _check_profile(job: Job) -> None:
    """Refuse a rule that nothing would use, since it is a misspelling."""
    columns = {name for kind in job.kinds() for name in kind.fields}
    for layout in job.profile.layouts():
        for word, rules in {"": layout.columns, **layout.only}.items():
            if word and find_kind(word) not in job.kinds():
                raise PilchardError(f"The profile has [for.{word}], but {word} is not among its kinds.")
            own = set(find_kind(word).fields) if word else columns
            for name in rules.keys() - own - set(layout.mentions()):
                raise PilchardError(
                    f"The profile has a rule for {name!r}, which is no column of "
                    f"{word or listed(kind.name for kind in job.kinds())}.{nearest(name, own)}"
                )


def _check_names(jobs: list[Job], options: Options) -> None:
    wanted = list(dict.fromkeys(kind for job in jobs for kind in job.kinds()))
    columns = dict.fromkeys(name for kind in wanted for name in kind.fields)
    standard = any(job.kind in READERS for job in jobs)
    names = listed([kind.name for kind in wanted] or READERS)
    for name in [*options.layout().columns, *([] if standard else options.constants)]:
        if name not in columns:
            raise PilchardError(
                f"{name!r} is no column of {names}.{nearest(name, columns)} "
                "An option takes our name first, as in --map length_cm=Talla."
            )


def _load_order(job: Job) -> tuple[int, int]:
    """Reference data go first, then standard formats, which bring their own surveys, then the rest."""
    ranks = [kind.rank for kind in job.kinds() if not kind.is_reference]
    if job.kind in READERS:
        return 1, reader_of(job.kind).turn(job.path) or 0
    return (2 + max(ranks), min(ranks)) if ranks else (0, max(kind.rank for kind in job.kinds()))
