"""Takes the text that is to be read aloud out of books, handouts and subtitles."""

from unitsel.formats.documents.book import Book
from unitsel.formats.documents.recognition import extract_book, read_document

__all__ = ["Book", "extract_book", "read_document"]
