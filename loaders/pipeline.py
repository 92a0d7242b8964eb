"""A load from end to end: read, map, parse, check, COPY, record. It is one transaction."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import psycopg

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import trusted
from ..database.write_lock import take_turn
from .cells import Mask
from .checks.checking import run_checks
from .checks.references import FailedRows, resolve_references
from .checks.repeats import merge_repeats
from .checks.species_names import species_to_add
from .checks.time_zones import place_times
from .kinds import READERS, find_kind, kinds
from .layout.tables import Table
from .options import FilePath, FileReport, Options, Report
from .planning import plan
from .problems import Finding, Refused, without_duplicates
from .reading import Job, read_job
from .receipt import Counts, Receipt
from .storage.corrections import Correction, check_replaced, earlier_versions, remove_absent, shared_keys
from .storage.provenance import FileKeeper, begin_load, finish_load, recorded_options
from .storage.rejects import check_destination, reject_wholes, write_rejects
from .storage.row_numbers import match_row_numbers
from .storage.summary import account_for_rows, summarise
from .storage.tally import Tally
from .storage.writer import Writer
from .storage.zone_changes import follow_zones, stored_zones

_WORTH_ANALYSING = 5000


def load(
    connection: Connection, paths: FilePath | Sequence[FilePath], kind: str | None = None, **options: Any
) -> Report:
    """Load files, or folders of files named after their kinds, as `pilchard load` does.

    The keywords are the fields of `Options`. Bad input raises `Refused`, and leaves the database as it was.
    """
    settings = Options(**options)
    settings.check()
    sources = [Path(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    jobs, skipped = plan(sources, kind, settings)
    if settings.rejects:
        check_destination(Path(settings.rejects), [job.path for job in jobs])
    # Other writers need not wait while the first file is read. The rest are read in turn, to bound the memory.
    if jobs and jobs[0].kind not in READERS:
        read_job(jobs[0], settings, None)
    try:
        return _Transaction(
            connection, settings, jobs, Report(skipped=skipped, dry_run=settings.dry_run)
        ).run()
    except (psycopg.IntegrityError, psycopg.DataError) as error:
        detail = " ".join(filter(None, (error.diag.message_primary or str(error), error.diag.message_detail)))
        remedy = " Remove or correct those rows first, or give --keep-absent." * ("still refer" in detail)
        raise PilchardError(
            f"Nothing was loaded. The database refuses the change: {detail}{remedy}"
        ) from None


@dataclass
class _Transaction:
    connection: Connection
    options: Options
    jobs: list[Job]
    report: Report
    failed_rows: FailedRows = field(default_factory=FailedRows)
    corrections: list[Correction] = field(default_factory=list)
    new_files: FileKeeper = field(default_factory=FileKeeper)

    def run(self) -> Report:
        with self.connection.transaction() as transaction:
            # Writers take turns from here on, so what is checked now still holds at the commit.
            revision = take_turn(self.connection, "load", self.options.waiting)
            if self.options.replaces:
                wanted = [
                    kind for job in self.jobs for kind in (*job.kinds(), *map(find_kind, job.profile.rows))
                ]
                special = any(job.kind in READERS for job in self.jobs)
                check_replaced(
                    self.connection,
                    list(self.options.replaces),
                    list(kinds().values()) if special else wanted,
                )
            for job in self.jobs:
                self.report.files.append(self._file(job, revision))
            self._refuse_if_wrong()
            if self.options.replace and not self.options.keep_absent:
                remove_absent(self.connection, self.corrections, self.options)
            if self.options.rejects:
                sheets = [sheet for job in self.jobs for sheet in job.sheets]
                self.report.rejected_lines = write_rejects(Path(self.options.rejects), sheets)
            if self.options.dry_run or not any(map(_changes_anything, self.report.files)):
                for file in self.report.files:
                    file.load_id = None
                raise psycopg.Rollback(transaction)
            self._finish()
        return self.report

    def _errors(self) -> list[Finding]:
        return [finding for job in self.jobs for log in job.logs for finding in log.errors]

    def _refuse_if_wrong(self) -> None:
        errors = self._errors()
        if self.options.rejects:
            kept = sum(
                c.added + c.changed + c.unchanged for f in self.report.files for c in f.counts.values()
            )
            fatal = [e for e in errors if e.fatal or e.lines is None or not e.lines.all()]
            errors = errors if fatal or not kept else []
        if errors:
            raise Refused(without_duplicates(errors))

    def _finish(self) -> None:
        self.new_files.store(self.connection, self.options.progress)
        for file in self.report.files:
            if file.load_id:
                finish_load(self.connection, file)
        for name in {name for file in self.report.files for name in file.counts}:
            # A calculation may follow at once, before the server has gathered its own statistics.
            if self.report.counts(name).added >= _WORTH_ANALYSING:
                self.connection.execute(trusted(f"ANALYZE (SKIP_LOCKED) {kinds()[name].table}"))
        self.connection.execute(
            "SELECT set_config('pilchard.load_id', '', true), set_config('pilchard.reason', '', true)"
        )

    def _file(self, job: Job, revision: int) -> FileReport:
        if not job.logs:
            read_job(job, self.options, self.connection)
        report = FileReport(job.name)
        read = {table.kind for table in job.tables}
        self.failed_rows.whole_tables |= {kind.table for kind in job.kinds() if kind not in read}
        if not job.tables:
            self._account(job, report)
            return report
        with self.connection.transaction() as savepoint:
            report.load_id, is_new = begin_load(self.connection, job, self.options)
            if is_new and not self.options.dry_run:
                self.new_files.add(job)
            writer = Writer(self.connection, self.options, report.load_id, revision)
            tally = Tally(job.tables, bool(self.options.rejects))
            given: dict[str, list[Table]] = defaultdict(list)
            while job.tables:
                table = job.tables.pop(0)
                for each in filter(None, [species_to_add(self.connection, table)]):
                    given[each.kind.name].append(self._table(job, each, writer, report, tally))
                given[table.kind.name].append(self._table(job, table, writer, report, tally))
            tally.correct(report.counts)
            if self.options.rejects or not self._errors():
                report.receipt.tables = [
                    summarise(self.connection, tables, report.counts[name]) for name, tables in given.items()
                ]
            self._account(job, report)
            for name, lines in job.rejected.items():
                report.counts.setdefault(name, Counts()).rejected += lines
            if not _changes_anything(report) and not self.options.replace:
                report.load_id = None
                self.new_files.forget(job)
                raise psycopg.Rollback(savepoint)
        for log in job.logs:
            prefix = log.file.removeprefix(job.name).strip() + " " if len(job.sheets) > 1 else ""
            report.notes += [(prefix + note).strip() for note in log.notes]
            report._warnings += [
                w for w in (finding.without(log.bad_lines()) for finding in log.warnings) if w.count
            ]
        report.notes, report._warnings = (
            list(dict.fromkeys(report.notes)),
            without_duplicates(report._warnings),
        )
        if not self.options.rejects:
            job.sheets.clear()
        return report

    def _account(self, job: Job, report: FileReport) -> None:
        """Say what became of each row. Refuse a file that has data, none of which is stored."""
        receipt = report.receipt
        with_data = account_for_rows(job.logs, receipt)
        if with_data and not receipt.rows_stored and not any(log.errors for log in job.logs):
            reasons = "; ".join(f"{rows.rows:,} {rows.reason}" for rows in receipt.rows_not_stored)
            job.logs[0].refuse(f"it has data, but none of its rows would be stored ({reasons})")
        for log in job.logs if len(job.sheets) > 1 else ():
            if (
                len(log.lines)
                and not log.errors
                and not account_for_rows([log], own := Receipt()) * own.rows_stored
            ):
                log.caution("one of the profile's tables gives no row. Check its keep, skip and unpivot")

    def _table(self, job: Job, whole: Table, writer: Writer, report: FileReport, tally: Tally) -> Table:
        """Check and write one table, and return its good rows."""
        counts, log = report.counts.setdefault(whole.kind.name, Counts()), whole.log
        self.options.progress(f"Checking {log.file}")
        orphans = resolve_references(self.connection, whole, self.failed_rows)
        place_times(self.connection, whole)
        match_row_numbers(self.connection, whole, job.tables)
        run_checks(self.connection, whole)
        usable = ~orphans & ~whole.unread(whole.kind.keys)
        if whole.implied and self.options.rejects:
            usable &= ~log.bad(whole.lines)
        table = merge_repeats(whole.take(usable))
        zones = stored_zones(self.connection, table)
        if len(table) or self.options.replace:
            self._store(job, table, writer, report, lambda: self._reject_wholes(job, whole, orphans))
        else:
            self._reject_wholes(job, whole, orphans)
        follow_zones(self.connection, table, zones, report)
        tally.add(whole, table)
        if log.errors or not usable.all():
            failed = whole.take(~usable | log.bad(whole.lines))
            if not self.options.rejects:
                self.failed_rows.add(failed)
            elif not whole.implied:
                counts.rejected += len(failed) + tally.new_ragged(whole, job.sheets)
            if self.options.rejects and whole.kind.rules.absent_is_zero:
                with_parents = job.kind in READERS or any(k.describes(whole.kind) for k in job.kinds())
                writer.mark_unknown(failed, counts, with_parents)
        self.options.checked(good := table.take(~log.bad(table.lines)))
        return good

    def _reject_wholes(self, job: Job, table: Table, orphans: Mask) -> None:
        if self.options.rejects and table.log.errors and table.kind.rules.parts and not table.implied:
            ragged = next((sheet.ragged for sheet, log in job.sheets if log is table.log), None)
            reject_wholes(table, orphans, ragged)

    def _store(
        self, job: Job, table: Table, writer: Writer, report: FileReport, after_checks: Callable[[], None]
    ) -> None:
        counts = report.counts[table.kind.name]
        simple = not self.options.replace and not table.log.errors and not table.spoilt
        if simple and writer.write_directly(table):
            counts.added += len(table)
            return
        staged = writer.stage(table)
        writer.check_rules(table, staged)
        writer.check_conflicts(table, staged)
        after_checks()
        if self.options.replace:
            versions = earlier_versions(self.connection, job.name, recorded_options(job, self.options))
            shared = shared_keys(self.connection, table.kind, staged)
            self.corrections.append(
                Correction(table.kind, staged, report, versions, shared, table.implied, writer.load_id)
            )
        bad = self._rows_to_leave_out(table)
        will_be_refused = self._errors() and not self.options.rejects
        if not will_be_refused or job.kind in READERS or any(map(table.kind.describes, kinds().values())):
            writer.merge(table, staged, bad, counts, report.differences)

    def _rows_to_leave_out(self, table: Table) -> Mask:
        """Return the rows not to write. The lines that were merged into such a row are rejected with it."""
        bad = table.log.bad(table.lines) | table.unread(list(table.spoilt))
        if table.members and bad.any():
            lines, heads = table.members
            table.log.disputed.append(lines[np.isin(heads, table.lines[bad])])
        return bad


def _changes_anything(file: FileReport) -> bool:
    return any(c.added or c.changed or c.removed or c.rejected for c in file.counts.values())
