"""The bodies of requests and answers, which are also their OpenAPI description."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model, field_validator, model_validator

from unitsel.options import SHARED_OPTIONS, OptionSpec
from unitsel.server.limits import Limits
from unitsel.synthesis.speech import Bookmark, SentenceMark, WordMark

AudioFormat = Literal["mp3", "opus", "aac", "flac", "wav", "pcm"]
Place = Annotated[int, Field(ge=0)]
Spelling = Annotated[str, Field(max_length=100)]
Respelling = Annotated[str, Field(max_length=200)]
Spans = list[tuple[Place, Place]]
LONGEST_PLANNED = 3_000_000  # characters


class TextRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    text: str = Field(min_length=1, examples=["Ala ma kota."])
    voice: str | None = Field(default=None, description="A name from /v1/voices.")
    lexicon: dict[Spelling, Respelling] | None = Field(
        default=None, max_length=1000, description="Words with their respellings or /phones/."
    )


def _field(spec: OptionSpec) -> Any:
    kind: Any = Literal[spec.choices] if spec.choices else Place if spec.kind is int else spec.kind
    least, most = spec.limits or (None, None)
    described = Field(default=spec.default, description=spec.help, ge=least, le=most)
    return (kind | None if spec.default is None else kind), described


if TYPE_CHECKING:

    class _OptionsRequest(TextRequest):
        rate: float = 1.0
        dialogue_voice: str | None = None

else:
    _OptionsRequest = create_model(
        "OptionsRequest",
        __base__=TextRequest,
        **{name: _field(o) for name, o in SHARED_OPTIONS.items()},
    )


class SpeechRequest(_OptionsRequest):
    headings: list[Place] | None = Field(
        default=None, max_length=2000, description="The offset at which each heading starts."
    )
    ssml: bool = Field(default=False, description="Whether `text` is markup.")
    span: tuple[Place, Place] | None = Field(
        default=None,
        description="Say only the words that touch these code points (from, up to), "
        "in the forms that they have in the whole text.",
    )

    direct_speech: Spans | None = Field(
        default=None,
        max_length=2000,
        description="What `dialogue_voice` says, as /v1/plan gives it; by default it is found.",
    )

    @model_validator(mode="after")
    def _check_span(self) -> "SpeechRequest":
        edges = [edge for span in self.direct_speech or () for edge in span]
        if edges != sorted(edges):
            raise ValueError("the spans of direct_speech must be in order")
        if self.span and self.ssml:
            raise ValueError("span cannot be used with ssml")
        if self.span and not self.span[0] < self.span[1] <= len(self.text):
            raise ValueError(f"span must be a stretch of the text's {len(self.text)} code points")
        return self


class FileRequest(SpeechRequest):
    format: AudioFormat = "wav"


class PlanRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    text: str = Field(min_length=1, max_length=LONGEST_PLANNED)
    voice: str | None = None
    dialogue_voice: str | None = None
    headings: list[Place] | None = Field(default=None, max_length=20_000)


class PlannedPassage(BaseModel):
    """Its own `headings` and `direct_speech` count from its start."""

    text_start: int
    text_end: int
    pause: float = Field(description="Seconds before its first word, at rate 1.")
    headings: list[int]
    direct_speech: Spans


class TextPlan(BaseModel):
    passages: list[PlannedPassage]


class VoiceReference(BaseModel):
    id: str


class OpenAIRequest(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    model: str = Field(default="", description="Ignored.")
    input: str = Field(description="Plain text.")
    voice: str | VoiceReference = Field(
        default="alloy", description="OpenAI's names mean the default voice."
    )
    response_format: AudioFormat = "mp3"
    speed: float = Field(default=1.0, ge=0.25, le=4, description="Clamped to the range 0.4 to 4.")
    stream_format: Literal["audio"] = "audio"

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, body: object) -> object:
        return {k: v for k, v in body.items() if v is not None} if isinstance(body, dict) else body

    @field_validator("input")
    @classmethod
    def _without_half_characters(cls, text: str) -> str:
        """A client that cuts its text by UTF-16 units may cut an emoji in two."""
        return re.sub("[\ud800-\udfff]", "", text)


class Syllables(BaseModel):
    starts: list[int] = Field(description="The offset of each syllable that is written out.")


class Health(BaseModel):
    status: Literal["ok"]
    requests: int = Field(description="Being spoken, waiting or being sent.")


class Marked(BaseModel):
    """Times are seconds from the start of the text. Offsets count its code points."""

    sample_rate: int
    duration: float
    sentences: list[SentenceMark]
    words: list[WordMark]
    marks: list[Bookmark]


class SpokenFile(Marked):
    audio: str = Field(description="A file in `format`, in base64.")
    format: AudioFormat
    voice: str
    warnings: list[str] = Field(description="What was skipped or ignored.")


class Chunk(Marked):
    audio: str = Field(description="Mono 16-bit little-endian samples, in base64.")
    start: float


class StreamEnd(BaseModel):
    done: Literal[True]
    duration: float
    warnings: list[str]


class Problem(BaseModel):
    message: str
    type: str
    param: str | None
    code: str


class Failure(BaseModel):
    error: Problem


class VoiceEntry(BaseModel):
    name: str
    language: str
    sample_rate: int
    description: str
    messages: list[str] = Field(description="The texts that are played as they were recorded.")


class VoiceList(BaseModel):
    default: str
    voices: list[VoiceEntry]
    limits: Limits
    can_check: bool = Field(description="Whether /v1/check is on offer.")
