"""The ``[series]`` section: the yearly figures that the macro models run on."""

from samkit.settings.base import Section, SourcePath


class SeriesSettings(Section):
    file: SourcePath
    sheet: str | None = None
    sources: SourcePath | None = None
