"""Which option the simulated person wants, on a page of them."""

from ..cues import Page


def wanted_place(page: Page, wish: str) -> int | None:
    """The one that they were told to choose, or else the next step towards saying `wish`. None ignores the page."""
    if page.target is not None or page.is_ignored or not wish:
        return page.target
    labels, wish = [label.casefold() for label in page.labels], wish.casefold()
    steps = [wish] if page.typed is None or wish == "pause" else _spelling_steps(page.typed.casefold(), wish)
    return next((labels.index(step) for step in steps if step in labels), None)


def is_said(page: Page, wish: str) -> bool:
    """Whether a page that runs by itself has just said it. An operator's question gets the same answer again."""
    labels = [label.casefold() for label in page.labels]
    runs_by_itself = "pause" in labels or "resume" in labels
    last_step = wish.casefold() if page.typed is None or wish.casefold() == "pause" else "speak"
    return runs_by_itself and page.chosen is not None and labels[page.chosen] == last_step


def _spelling_steps(typed: str, wish: str) -> list[str]:
    """The best first."""
    if typed.strip() == wish:
        return ["speak"]
    if not wish.startswith(typed):
        return ["delete"]
    word = wish[typed.rfind(" ") + 1 :].partition(" ")[0]
    return ["space"] if wish[len(typed)] == " " else [word, wish[len(typed)]]
