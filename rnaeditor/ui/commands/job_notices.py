"""What the engine has to say beside a job's result, as banners."""

from collections.abc import Callable, Sequence
from functools import partial

from rnaeditor.api.strands import StrandNotice, strand_notice
from rnaeditor.ui.tabs.tab import Tab


class JobNotices:
    """Filled on the job's thread, and posted on the GUI thread once the result is in place."""

    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._notices: list[str] = []

    def add(self, notice: str) -> None:
        self._notices.append(notice)

    def post(self, turn: Callable[[Sequence[str]], object] | None = None) -> None:
        """`turn` is offered for the names of rows on the other strand."""
        banners, others = self._tab.banners, []
        # A job that was run again has said the same twice.
        for notice in dict.fromkeys(self._notices):
            if isinstance(notice, StrandNotice) and turn is not None:
                offer = {"Turn it" if len(notice.names) == 1 else "Turn them": partial(turn, notice.names)}
                banners.post("strands", strand_notice(notice.names, turned=False), offer, warning=True)
            else:
                others.append(notice)
        banners.post_notices("job", "", others)
