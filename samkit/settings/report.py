"""The ``[report]`` section: papers to compare with, and the Persian for the project's own text."""

from typing import Self

from pydantic import model_validator

from samkit.settings.base import Section, SourcePath


class PaperSettings(Section):
    model: str
    citation: str
    figures: SourcePath
    remarks: SourcePath | None = None


class ReportSettings(Section):
    translations: SourcePath | None = None
    papers: tuple[PaperSettings, ...] = ()

    @model_validator(mode="after")
    def _has_one_paper_a_model(self) -> Self:
        models = [paper.model for paper in self.papers]
        if repeated := [model for model in models if models.count(model) > 1]:
            raise ValueError(f"the model '{repeated[0]}' has two papers; keep one")
        return self
