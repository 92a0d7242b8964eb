"""The paths that modules had in earlier releases. Each still imports, and gives the module's present self."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

# A module that was split names all its parts, and a folder that is gone names none.
MOVED = {
    "calculations.assessment.biology": "calculations.assessment.by_length.biology",
    "calculations.assessment.grid": "calculations.assessment.by_length.grid",
    "calculations.chains": "calculations.engine.chains",
    "calculations.compare": "calculations.engine.compare",
    "calculations.depm.evidence": "calculations.depm.fits",
    "calculations.evaluation": "calculations.engine.evaluation",
    "calculations.landings.keys": "calculations.landings.text_keys",
    "calculations.method": "calculations.engine.method",
    "calculations.methods": "",
    "calculations.methods.adult_share": "calculations.landings.adult_share",
    "calculations.methods.aep": "calculations.aep.method",
    "calculations.methods.assessment": "calculations.assessment.method",
    "calculations.methods.bycatch": "calculations.landings.bycatch",
    "calculations.methods.catch_at_length": "calculations.landings.catch_at_length",
    "calculations.methods.catch_by_set": "calculations.landings.catch_by_set",
    "calculations.methods.centre_of_gravity": "calculations.landings.centre_of_gravity",
    "calculations.methods.depm": "calculations.depm.method",
    "calculations.methods.depm_reference_points": "calculations.depm.reference_points",
    "calculations.methods.depm_sensitivity": "calculations.depm.sensitivity",
    "calculations.methods.egg_transport": "calculations.transport.method",
    "calculations.methods.exploitation": "calculations.landings.exploitation",
    "calculations.methods.l50": "calculations.maturity.l50",
    "calculations.methods.landing_categories": "calculations.landings.landing_categories",
    "calculations.methods.length_weight": "calculations.condition.length_weight",
    "calculations.methods.mean_length": "calculations.landings.mean_length",
    "calculations.methods.parasite_prevalence": "calculations.condition.parasite_prevalence",
    "calculations.methods.quota_use": "calculations.landings.quota_use",
    "calculations.methods.regression": "calculations.regression.method",
    "calculations.parameters": "calculations.engine.parameters",
    "calculations.provenance": "calculations.engine.provenance",
    "calculations.recording": "calculations.engine.recording",
    "calculations.refresh": "calculations.engine.refresh",
    "calculations.registry": "calculations.engine.registry",
    "calculations.reproducing": "calculations.engine.reproduce",
    "calculations.reproduction": "",
    "calculations.reproduction.classes": "calculations.aep.classes",
    "calculations.reproduction.egg_production": "calculations.aep.egg_production",
    "calculations.reproduction.logistic": "calculations.stats.logistic",
    "calculations.reproduction.maturity": "calculations.maturity.ogive",
    "calculations.reproduction.proportions": "calculations.stats.proportions",
    "calculations.reproduction.refinements": "calculations.aep.refinements",
    "calculations.reproduction.transport": "calculations.transport.proportion",
    "calculations.runner": "calculations.engine.runner",
    "calculations.source": "calculations.engine.source",
    "calculations.standing": "calculations.engine.run_state",
    "calculations.straight_line": "calculations.regression.straight_line",
    "calculations.yearly": "calculations.regression.yearly",
    "database.archive": "database.admin.archive",
    "database.backup": "database.admin.backup",
    "database.biography": "database.custody.row_history",
    "database.embedded": "database.server.embedded",
    "database.exclusion": "database.custody.exclusion",
    "database.export_formats": "database.export.formats",
    "database.history": "database.custody.history",
    "database.migrate": "database.admin.migrate",
    "database.privileges": "database.admin.privileges",
    "database.programs": "database.server.programs",
    "database.restore": "database.admin.restore",
    "database.roles": "database.admin.roles",
    "database.selection": "database.custody.selection",
    "database.stored_files": "database.custody.stored_files",
    "database.undoing": "database.custody.undo",
    "database.unprivileged": "database.server.unprivileged",
    "database.versions": "database.admin.versions",
    "loaders.datras": "loaders.standards.datras",
    "loaders.readers": "loaders.standards.readers",
    "models.assessment": "models.results.assessment",
    "models.assessment_fit": "models.results.assessment_fit",
    "models.catches": "models.results.catches",
    "models.custody": "models.audit.custody",
    "models.depm": "models.results.depm",
    "models.depm_details": "models.results.depm_details",
    "models.depm_inputs": "models.inputs.depm",
    "models.fishery": "models.inputs.fishery",
    "models.indicators": "models.results.indicators",
    "models.management": "models.inputs.management",
    "models.plankton": "models.inputs.plankton",
    "models.provenance": "models.audit.provenance",
    "models.reference": "models.inputs.reference",
    "models.reproduction": "models.results.reproduction",
    "models.runs": "models.audit.runs",
    "models.surveys": "models.inputs.surveys",
    "models.transport": "models.results.transport",
    "models.trawls": "models.inputs.trawls",
    "models.yearly": "models.inputs.yearly models.results.regression",
}


class MovedModules:
    """Python asks this finder about a module after it has looked for a file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, released = name.partition(".")
        if package != __package__ or released not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=not MOVED[released])  # pyright: ignore[reportArgumentType]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        paths = MOVED[module.__name__.partition(".")[2]].split()
        parts = [importlib.import_module(f"{__package__}.{path}") for path in paths]
        if len(parts) == 1:
            sys.modules[module.__name__] = parts[0]
            return
        for part in parts:
            vars(module).update({name: value for name, value in vars(part).items() if name[0] != "_"})
