"""The pages that take a file from upload to a load."""

import re
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path

from starlette.datastructures import UploadFile
from starlette.responses import Response

from ..database.custody.history import required
from ..database.errors import PilchardError
from ..loaders.drafts.saved import recognise, saved_profiles
from ..loaders.drafts.trial import Trial, try_load
from ..loaders.formats.form import column_letters
from ..loaders.limits import PROFILE_BYTES
from ..loaders.problems import describe
from ..reports.previews import previews
from .uploads import Loaded, Upload, UploadedFile
from .visits import Visit, route


def home(visit: Visit) -> Response:
    return visit.page("home", status_of=visit.db.status())


def upload(visit: Visit) -> Response:
    given = [each for each in visit.form.getlist("files") if isinstance(each, UploadFile) and each.filename]
    profiles = {str(each.filename): each for each in given if str(each.filename).lower().endswith(".toml")}
    if len(profiles) == len(given):
        raise PilchardError("Choose at least one file of data.")
    texts = {
        name: each.file.read(PROFILE_BYTES).decode("utf-8-sig", "replace") for name, each in profiles.items()
    }
    batch = Upload(Path(tempfile.mkdtemp(dir=visit.workbench.folder)), replaces=visit.number("replaces"))
    batch.is_correction = bool(batch.replaces)
    for each in (each for each in given if each.filename not in profiles):
        file = batch.add(str(each.filename), each.file)
        only = next(iter(texts.values())) if len(given) == 2 and texts else None
        file.own_profile = texts.get(file.profile_path.name, only)
        file.redraft()
        if file.draft and not file.own_profile and (known := recognise(visit.db.connection, file.draft)):
            file.recognised_from, file.answers = known
            file.redraft()
    visit.workbench.uploads.append(batch)
    return visit.go_to(f"uploads/{visit.workbench.uploads.index(batch)}/0")


def _find(visit: Visit, number: int, place: int = 0) -> tuple[Upload, UploadedFile]:
    uploads = visit.workbench.uploads
    if number >= len(uploads) or place >= len(uploads[number].files):
        raise PilchardError("That upload is no longer here. Drop the file again.")
    return uploads[number], uploads[number].files[place]


def _take_answers(visit: Visit, batch: Upload, file: UploadedFile) -> bool:
    """Keep what the user has changed, and return whether it alters the load. What the draft settled stays its own."""
    before = dict(file.answers), file.own_profile, batch.options("")
    typed, shown = visit.texts("typed:"), visit.texts("was:")
    for name, was in shown.items():
        chosen, text = visit.text(f"choice:{name}"), typed.get(name, "").strip()
        answer = text if text and text != was else chosen or text
        if answer != was:
            if name == "sheet":
                file.answers.clear()
            file.answers[name] = answer
    file.answers = {name: answer for name, answer in file.answers.items() if answer}
    if saved := visit.text("saved"):
        texts = {str(each.load_id): each.text for each in saved_profiles(visit.db.connection)}
        file.own_profile = texts.get(saved)
    batch.is_correction = bool(batch.replaces or visit.text("correction"))
    batch.sets_aside, batch.reason = bool(visit.text("set_aside")), visit.text("reason")
    batch.constants = {name: value.strip() for name, value in visit.texts("set:").items() if value.strip()}
    file.redraft()
    return before != (file.answers, file.own_profile, batch.options(""))


def review(visit: Visit, number: int, place: int) -> Response:
    """Show a file as it is read, its questions, and a trial of the load. Or make the load that was last shown."""
    batch, file = _find(visit, number, place)
    with batch.lock:
        if visit.request.method == "POST":
            is_changed = _take_answers(visit, batch, file)
            if (
                visit.text("action") == "load"
                and not is_changed
                and all(each.is_ready for each in batch.files)
            ):
                return _load(visit, batch, number)
        ready = [each.path for each in batch.files if each.is_ready]
        trial = try_load(visit.db.connection, ready, **batch.options("A trial")) if file.is_ready else Trial()
    report = (
        next((each for each in trial.report.files if each.file == file.path.name), None)
        if trial.report
        else None
    )
    marks: dict[tuple[int | None, str | None], list[str]] = defaultdict(list)
    for problem in (*trial.problems, *(report.warnings if report else ())):
        if problem.file.startswith(file.path.name):
            marks[problem.line, problem.column].append(problem.reason)
    lines = list(dict.fromkeys(line for line, _ in marks if line))[:30]
    found = trial.measurements.get(file.path.name)
    return visit.page(
        "review",
        number=number,
        place=place,
        batch=batch,
        file=file,
        trial=trial,
        report=report,
        warnings=_about(file, describe(report._warnings, 5) if report else []),
        refusal=_about(file, trial.refusal[bool(trial.problems) :]),
        marks=dict(marks),
        sheet=file.draft.rows(lines) if file.draft else (),
        letters=column_letters,
        charts=previews(found.lengths, found.weights, found.positions, found.class_width_cm) if found else [],
        saved=saved_profiles(visit.db.connection),
    )


def _about(file: UploadedFile, messages: list[str]) -> list[str]:
    """Return messages without the name of the file that the page is about."""
    shortened = (
        re.sub(rf"^{re.escape(file.path.name)}(?: \[.*?])?[,:] (?=line|column)", "", text)
        for text in messages
    )
    return [text[0].upper() + text[1:] if text.startswith(("line", "column")) else text for text in shortened]


def _load(visit: Visit, batch: Upload, number: int) -> Response:
    options = batch.options(required(batch.reason, "The reason") if batch.is_correction else "")
    paths = [file.path for file in batch.files]
    return visit.start(
        f"Loading {', '.join(path.name for path in paths)}",
        lambda db, job: Loaded(
            db.load(paths, progress=job.progress, waiting=job.progress, **options), number
        ),
    )


def profile(visit: Visit, number: int, place: int) -> Response:
    file = _find(visit, number, place)[1]
    if not file.profile_path.is_file():
        raise PilchardError("A file of a standard format has no profile.")
    return visit.download(file.profile_path.name, lambda path: shutil.copyfile(file.profile_path, path))


def rejects(visit: Visit, number: int) -> Response:
    batch = _find(visit, number)[0]
    if not batch.rejects.is_file():
        raise PilchardError("No row of that upload was set aside.")
    return visit.download("rejects.csv", lambda path: shutil.copyfile(batch.rejects, path))


ROUTES = [
    route("/", home),
    route("/uploads", upload, "POST"),
    route("/uploads/{number:int}/rejects", rejects),
    route("/uploads/{number:int}/{place:int}", review, "GET", "POST"),
    route("/uploads/{number:int}/{place:int}/profile", profile),
]
