"""Where the names of earlier versions are now."""

_MOVED = {
    # Version 1.0.0
    "blocks": "model.blocks",
    "box": "lattices.box",
    "calibration": "compat.calibration methods.calibration inference.escapes",
    "comparison": "paper.comparison",
    "curves": "compat.curves",
    "demos": "compat.demos notebook.demos",
    "experiment": "compat.open_question",
    "matching": "model.matching",
    "pilot": "compat.pilot",
    "plots.chord": "compat.chord",
    "plots.curves": "compat.plots plots.intervals",
    "plots.margins": "compat.plots",
    "plots.sites": "plots.lattices plots.configurations",
    "profiles": "params.profiles",
    "published": "paper.published",
    "reports": "compat.reports paper.comparison",
    "requests": "compat.open_question",
    "resources": "samples.resources samples.costs",
    "results": "presentation.wording",
    "runner": "samples.runner",
    "samples": "lattices samples.kinds",
    "shape": "inference.shape",
    "store": "samples.store",
    "tables": "presentation.tables",
    # Version 1.1.0
    "inference": "",
    "inference.results": "compat.open_question results inference.betting",
    "inference.tables": "presentation.tables results.summaries",
    "inference.wording": "presentation.wording results.guarantee results.summaries",
    "methods.calibration": "compat.calibration",
    "methods.questions": "methods.steps",
    "notebook": "compat.job",
    "notebook.demos": "compat.demos",
    "paper": "",
    "paper.comparison": "compat.plots",
    "paper.curves": "compat.curves",
    "paper.limit": "compat.limit",
    "paper.open_question": "",
    "paper.open_question.chord": "compat.chord",
    "paper.open_question.experiment": "compat.open_question",
    "paper.open_question.pilot": "compat.pilot",
    "paper.plans": "compat.plans",
    "paper.reports": "compat.reports paper.comparison",
    "plots": "compat.plots plots.method",
    "plots.escapes": "compat.plots",
    "plots.method": "compat.plots plots.intervals",
}
MODULES = {
    f"dacnb.{old}": [f"dacnb.{new}" for new in sources.split()] for old, sources in _MOVED.items()
}
"""For each old module, the modules that are searched for a name that it does not have now."""

ATTRIBUTES = {
    "dacnb.results.result": [
        ("Result", "on", "dacnb.compat.attributes:graph"),
        ("Result", "__setstate__", "dacnb.compat.attributes:restorer"),
    ],
    "dacnb.methods.fixed": [("IntervalQuestion", "on", "dacnb.compat.attributes:lattice")],
    "dacnb.methods.sequential": [("WidthQuestion", "on", "dacnb.compat.attributes:lattice")],
    "dacnb.plots.configurations": [("Picture", "with_key", "dacnb.compat.plots:with_key")],
}
"""For a module, old attributes of its classes: the class, the name, and the function to get it."""
