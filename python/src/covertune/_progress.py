"""Progress bars, in terminals and notebooks."""

from __future__ import annotations

import sys
import warnings
from typing import Any


class Progress:
    """Shows one task at a time. If `is_shown` is None, it shows them where someone is watching."""

    def __init__(self, is_shown: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.is_shown = is_watched if is_shown is None else is_shown
        self.task = ""
        self.bar: Any = None

    def update(self, task: str, done: int, total: int, text: str) -> None:
        if not self.is_shown:
            return
        if self.bar is None or task != self.task:
            self.close()
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "IProgress not found")  # The bar is then text.
                from tqdm.auto import tqdm
            self.task = task
            self.bar = tqdm(desc=task, total=total, initial=done, leave=False, unit="", miniters=1)
        self.bar.set_postfix_str(text, refresh=False)
        self.bar.update(done - self.bar.n)

    def note(self, text: str) -> None:
        self.close()
        print(text, file=sys.stderr)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
            self.bar = None
