"""Makes the sound of a short request once, for jobs that say the same pieces again and again."""

import pickle

from unitsel.renderers.protocol import Renderer, Request, Sound

_LONGEST = 5  # phones, with the two silences


class Remembering:
    """The same `Renderer`, with a memory that lasts as long as it does."""

    def __init__(self, renderer: Renderer) -> None:
        self.sample_rate, self.register = renderer.sample_rate, renderer.register
        self.prosody, self.as_recorded = renderer.prosody, renderer.as_recorded
        self._renderer, self._sounds = renderer, dict[bytes, Sound]()

    def render(self, request: Request) -> Sound:
        if len(request.target.phones) > _LONGEST:
            return self._renderer.render(request)
        if (key := pickle.dumps(request)) not in self._sounds:
            self._sounds[key] = self._renderer.render(request)
        return self._sounds[key]
