"""Tools for phoneticians. What this module lists is their public API."""

from unitsel.phonetics.close_copy import CloseCopy
from unitsel.phonetics.conversion import convert_labels, text_to_pho
from unitsel.phonetics.diphones import export_diphones, glue_diphones
from unitsel.phonetics.inventory import build_inventory
from unitsel.phonetics.warping import Warp

__all__ = [
    "CloseCopy",
    "Warp",
    "build_inventory",
    "convert_labels",
    "export_diphones",
    "glue_diphones",
    "text_to_pho",
]
