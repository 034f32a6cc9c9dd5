"""What makes the `synthesize` command start and run sooner. None of it is safe inside a host."""

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

from unitsel.runtime.workers import on_a_spare_core, with_processes

_PAYS_FOR_SPAWNING = 50_000  # characters


@contextmanager
def quick_imports() -> Iterator[None]:
    """What imports create lives to the end, and collecting garbage among it is slow."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # speaking has no use for its threads
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def using_processes(voice: str | None, text_length: int) -> Iterator[None]:
    """Let workers be processes, if the program has no threads. Enter it with the voice loaded.

    On a first run, one more compiles the later kernels into the cache while this one compiles the
    search.
    """
    from unitsel.runtime.kernels import can_share_compiling

    with ExitStack() as stack:
        if threading.active_count() == 1:
            stack.enter_context(with_processes(text_length > _PAYS_FOR_SPAWNING))
            if can_share_compiling():
                stack.enter_context(on_a_spare_core(partial(compile_joining, voice)))
        yield


def compile_joining(voice: str | None) -> None:
    """Run the kernels that follow the search, on the first phones of a voice's corpus."""
    import numpy as np

    from unitsel.language import load_front_end
    from unitsel.renderers.protocol import Request
    from unitsel.renderers.units.concatenation import Concatenator
    from unitsel.selection.costs.settings import voice_settings
    from unitsel.selection.selector import Selection
    from unitsel.selection.targets.features import COLUMN_NAMES
    from unitsel.selection.targets.target import Target
    from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
    from unitsel.voice.store import StoredVoice

    stored = StoredVoice.open(locate_voice(DEFAULT_VOICE if voice is None else voice))
    front_end = load_front_end(stored.manifest.language)
    phones, ones = np.zeros(3, np.uint8), np.ones(3)
    target = Target(phones, phones, np.zeros((3, len(COLUMN_NAMES)), np.uint8))
    Concatenator(stored, front_end, voice_settings(stored.folder)).join(
        Request(target, ones, ones, ones, "diphone"), Selection.whole(np.arange(1, 5))
    )
