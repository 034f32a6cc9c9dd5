"""Speaks from a folder that `unitsel diphones` wrote, as MBROLA would from its database."""
