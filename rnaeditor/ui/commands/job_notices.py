"""What the engine has to say beside a job's result, as banners."""

from collections.abc import Callable, Sequence
from functools import partial

from rnaeditor.api.strands import StrandNotice, strand_notice
from rnaeditor.ui.tabs.tab import Tab

_MOST_NAMES = 3


class JobNotices:
    """Filled on the job's thread, and posted on the GUI thread once the result is in place."""

    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._notices: list[str] = []

    def add(self, notice: str) -> None:
        self._notices.append(notice)

    @property
    def names_reversed_rows(self) -> bool:
        return any(isinstance(notice, StrandNotice) and not notice.turned for notice in self._notices)

    def post(self, turn: Callable[[Sequence[str]], object] | None = None) -> None:
        """`turn` is offered for the names of rows on the other strand."""
        banners, others = self._tab.banners, []
        # A job that was run again has said the same twice.
        for notice in dict.fromkeys(self._notices):
            if not isinstance(notice, StrandNotice):
                others.append(notice)
                continue
            names, offer = notice.names, {}
            if turn is not None and not notice.turned:
                offer = {"Turn it" if len(names) == 1 else "Turn them": partial(turn, names)}
            text = strand_notice(names, turned=notice.turned, most=_MOST_NAMES)
            details = "\n".join(names) if len(names) > _MOST_NAMES else ""
            banners.post("strands", text, offer, warning=not notice.turned, details=details)
        banners.post_notices("job", "", others)
