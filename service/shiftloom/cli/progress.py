"""Show how a solve is going, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console

from shiftloom.solver.model.run import Progress


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """Yield a callback for a solve. A terminal gets a live line, and anything gets word of a compile."""
    console = Console(stderr=True, highlight=False, markup=False)
    compiling = False
    with console.status("Starting") if console.is_terminal else nullcontext() as status:

        def show(progress: Progress) -> None:
            nonlocal compiling
            if progress.stage == "compiling" and not compiling:
                compiling = True
                console.print("Compiling the solver. This happens once, and takes up to a minute.", soft_wrap=True)
            if status is not None:
                status.update(_line(progress))

        yield show


def _line(progress: Progress) -> str:
    parts = [progress.stage.capitalize()]
    if progress.stage != "compiling":
        parts.append(f"{progress.seconds:.1f} s")
    if progress.objective is not None:
        parts.append(f"best {progress.objective:,.2f}")
    if progress.open_hours:
        parts.append(f"{progress.open_hours:g} h open")
    return " · ".join(parts)
