"""Files that were dropped on the workbench, with the answers given about them so far."""

import re
import shutil
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ..database.errors import PilchardError
from ..loaders.drafts.draft import Draft
from ..loaders.drafts.drafting import draft_profile
from ..loaders.drafts.saved import SavedProfile, with_answers
from ..loaders.options import Report
from ..loaders.reading import SheetReader
from ..loaders.standards.readers import format_of
from ..loaders.standards.signatures import shipped_profile_of


@dataclass
class UploadedFile:
    path: Path
    reader: SheetReader
    standard: str | None
    """Its standard format, which needs no profile."""
    answers: dict[str, str] = field(default_factory=dict)
    own_profile: str | None = None
    """The text of a profile that takes the place of the draft."""
    recognised_from: SavedProfile | None = None
    draft: Draft | None = None
    refusal: str = ""

    @property
    def profile_path(self) -> Path:
        return self.path.with_name(f"{self.path.stem}.profile.toml")

    @property
    def is_ready(self) -> bool:
        return bool(self.standard or self.own_profile or (self.draft and not self.draft.open_questions))

    def redraft(self) -> None:
        """Draft the profile again from the answers, and put it where a load finds it."""
        self.refusal = ""
        if not self.standard:
            try:
                self.draft = draft_profile(self.path, self.answers, reader=self.reader)
            except PilchardError as error:
                self.draft, self.refusal = None, str(error)
            text = self.own_profile or (with_answers(self.draft, self.answers) if self.draft else "")
            self.profile_path.write_text(text, encoding="utf-8")


@dataclass(eq=False)
class Upload:
    """Files that are loaded together, all or nothing."""

    folder: Path
    files: list[UploadedFile] = field(default_factory=list)
    replaces: int = 0
    """The load of which these files are a corrected version."""
    is_correction: bool = False
    reason: str = ""
    sets_aside: bool = False
    constants: dict[str, str] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def rejects(self) -> Path:
        return self.folder / "rejects.csv"

    def add(self, name: str, stream: IO[bytes]) -> UploadedFile:
        """Keep a file under its own name, less anything in it that could choose a folder."""
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(". ") or "file"
        path = self.folder / str(len(self.files)) / name.encode()[-200:].decode(errors="ignore")
        path.parent.mkdir(parents=True)
        with path.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        self.files.append(UploadedFile(path, SheetReader(path), format_of(path) or shipped_profile_of(path)))
        return self.files[-1]

    def options(self, reason: str) -> dict[str, Any]:
        """Return the options of the load."""
        options: dict[str, Any] = {"constants": self.constants}
        if self.is_correction:
            return options | {
                "replace": True,
                "reason": reason,
                "replaces": [self.replaces] * bool(self.replaces),
            }
        return options | ({"rejects": self.rejects} if self.sets_aside else {})


@dataclass(frozen=True)
class Loaded:
    """What the job of loading an upload gives."""

    report: Report
    upload_number: int
