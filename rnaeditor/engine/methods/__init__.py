"""The table of methods. Importing it loads no kernel, so that `--help` and the window start quickly."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from rnaeditor.engine.methods.foldalignm.parameters import FoldalignmParameters
from rnaeditor.engine.methods.mxscarna.parameters import AS_PUBLISHED, MxscarnaParameters
from rnaeditor.engine.methods.pmmulti.parameters import STRUCTURE_ONLY, PmmultiParameters
from rnaeditor.engine.methods.posterior.parameters import PosteriorParameters
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.methods.stral.parameters import StralParameters
from rnaeditor.engine.settings import Parameters, describe
from rnaeditor.model.errors import RnaEditorError


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    parameters: type[Parameters]
    # A class in this method's `aligner.py`.
    aligner_name: str
    # Named sets of parameter values.
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def aligner(self) -> type[Aligner[Any]]:
        return getattr(import_module(f"{__name__}.{self.name}.aligner"), self.aligner_name)

    def configured(self, values: Mapping[str, Any]) -> Parameters:
        for name in values:
            if name not in describe(self.parameters):
                owners = [method.name for method in METHODS.values() if name in describe(method.parameters)]
                hint = f"it belongs to {', '.join(owners)}" if owners else "nor has any other"
                raise RnaEditorError(f"The method {self.name} has no parameter {name}; {hint}.")
        return self.parameters(**values)


DEFAULT_METHOD = "posterior"
METHODS = {
    method.name: method
    for method in (
        Method(
            "posterior",
            "Learned from curated alignments. The most accurate.",
            PosteriorParameters,
            "PosteriorAligner",
        ),
        Method(
            "stral",
            "STRAL: letters and pairing probabilities compared position by position.",
            StralParameters,
            "StralAligner",
        ),
        Method(
            "mxscarna",
            "MXSCARNA: stems are matched first, then the loops between them. Copes with long sequences.",
            MxscarnaParameters,
            "MxscarnaAligner",
            {"As published": AS_PUBLISHED},
        ),
        Method(
            "pmmulti",
            "PMmulti: whole base pairs are matched by Sankoff's algorithm. For short, dissimilar sequences.",
            PmmultiParameters,
            "PmmultiAligner",
            {"Structure only": STRUCTURE_ONLY},
        ),
        Method(
            "foldalignm",
            "FoldalignM: PMmulti, after which every row is aligned again to the pairs that many rows share.",
            FoldalignmParameters,
            "FoldalignmAligner",
            {"Structure only": STRUCTURE_ONLY},
        ),
    )
}


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise RnaEditorError(f"There is no method {name!r}; choose one of {', '.join(METHODS)}.")
    return METHODS[name]
